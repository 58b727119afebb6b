/* DXF as AAMA-292 and ASTM D6673 use it: a block for each piece and size, and a numbered layer for
 * each kind of line. In a drawing without those, each closed outline is a piece. */
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/unit_factors.h"
#include "base/utf8.h"
#include "io/pattern/sketch.h"

enum {
  CODE_ENTITY = 0,
  CODE_TEXT = 1,
  CODE_NAME = 2,
  CODE_LAYER = 8,
  CODE_VARIABLE = 9,
  CODE_X = 10,
  CODE_END_X = 11,
  CODE_Y = 20,
  CODE_END_Y = 21,
  CODE_RADIUS = 40,
  CODE_SCALE_X = 41,
  CODE_BULGE = 42, /* or an insert's scale along y */
  CODE_START_ANGLE = 50,
  CODE_END_ANGLE = 51,
  CODE_FLAGS = 70,
  CODE_NORMAL_Z = 230
};
enum { POLYLINE_CLOSED = 1, VERTEX_SPLINE_FRAME = 16 };
static const double INCH_LENGTH = 0.0254;

/* A group code and its value, which take a line each. */
typedef struct {
  int code, line;
  const char *value;
} Group;

/* The groups from one of code 0 up to the next. It owns nothing. */
typedef struct {
  const Group *first, *end;
} Entity;

typedef struct {
  PatternFile *file;
  LIST(Group) groups;
  double metres; /* in a unit; 0 if the file does not say */
  bool layered;  /* as the standards are */
  Sketch sketch;
  Label name, size; /* of the block */
  /* Of the polyline being drawn. */
  StrokeRole role;
  bool begun;
  double bulge, handedness;
} DxfReader;

static const char *line_cut(char **cursor) {
  char *start = *cursor + strspn(*cursor, " \t"), *end = start + strcspn(start, "\n");
  *cursor = end + (*end != '\0');
  while (end > start && (end[-1] == ' ' || end[-1] == '\t')) {
    end--;
  }
  *end = '\0';
  return start;
}

static bool groups_split(DxfReader *reader, char *text) {
  enum { MOST_CODE = 1071 };
  for (int line = 1; *text; line += 2) {
    const char *code = line_cut(&text), *value = line_cut(&text);
    char *end;
    const long number = strtol(code, &end, DECIMAL);
    if (end == code || *end || labs(number) > MOST_CODE) {
      return pattern_fail(reader->file, line, "expected a DXF group code, not '%s'",
                          utf8_excerpt(code).text);
    }
    if (number == CODE_ENTITY && strcmp(value, "EOF") == 0) {
      return true;
    }
    if (!LIST_ADD(reader->groups, (Group){(int)number, line + 1, value})) {
      return error_memory(reader->file->diagnostics->error);
    }
  }
  return pattern_fail(reader->file, 0, "the file is cut short: it has no EOF");
}

static const Group *group_find(Entity entity, int code) {
  for (const Group *group = entity.first; group < entity.end; group++) {
    if (group->code == code) {
      return group;
    }
  }
  return NULL;
}

static const char *text_of(Entity entity, int code) {
  const Group *group = group_find(entity, code);
  return group ? group->value : "";
}

/* Leaves the value as it is if the group is absent. */
static bool number_read(const DxfReader *reader, Entity entity, int code, double *value) {
  const double MOST = 1e12;
  const Group *group = group_find(entity, code);
  const char *end = group ? group->value : "";
  return !group || (number_scan(&end, value) && !*end && fabs(*value) < MOST) ||
         pattern_fail(reader->file, group->line, "expected a number, not '%s'",
                      utf8_excerpt(group->value).text);
}

static bool point_read(const DxfReader *reader, Entity entity, int code, Flat *at) {
  Flat given = {0};
  const bool ok = number_read(reader, entity, code, &given.x) &&
                  number_read(reader, entity, code + CODE_Y - CODE_X, &given.y);
  *at = (Flat){reader->handedness * reader->metres * given.x, reader->metres * given.y};
  return ok;
}

static bool entity_is(Entity entity, const char *type) {
  return strcmp(entity.first->value, type) == 0;
}

static Entity entity_at(const DxfReader *reader, const Group *first) {
  Entity entity = {first, first + 1};
  while (entity.end < reader->groups.items + reader->groups.count &&
         entity.end->code != CODE_ENTITY) {
    entity.end++;
  }
  return entity;
}

/* What follows "KEY:" in a text, in any letter case; or NULL. */
static const char *keyed_text(const char *text, const char *key) {
  const size_t length = strlen(key);
  return strncasecmp(text, key, length) == 0 && text[length] == ':'
             ? text + length + 1 + strspn(text + length + 1, " ")
             : NULL;
}

static StrokeRole role_of(const DxfReader *reader, Entity entity) {
  static const struct {
    const char *layer;
    StrokeRole role;
  } LAYERS[] = {{"1", ROLE_CUT},    {"4", ROLE_NOTCH},  {"6", ROLE_MIRROR},  {"7", ROLE_GRAIN},
                {"8", ROLE_LINE},   {"11", ROLE_HOLE},  {"14", ROLE_SEWING}, {"80", ROLE_NOTCH},
                {"81", ROLE_NOTCH}, {"82", ROLE_NOTCH}, {"83", ROLE_NOTCH}};
  for (size_t k = 0; reader->layered && k < COUNT_OF(LAYERS); k++) {
    if (strcmp(LAYERS[k].layer, text_of(entity, CODE_LAYER)) == 0) {
      return LAYERS[k].role;
    }
  }
  return reader->layered ? ROLE_NONE : role_named(text_of(entity, CODE_LAYER), ROLE_CUT);
}

/* The style's text comes after the blocks, and overrules the header. */
static void style_read(DxfReader *reader) {
  static const double HEADER_UNITS[] = {0, INCH_LENGTH, 12 * INCH_LENGTH, 0, 1e-3, 1e-2, 1};
  for (size_t g = 0; g + 1 < reader->groups.count; g++) {
    const Group *group = &reader->groups.items[g];
    const char *units = keyed_text(group->value, "units"),
               *size = keyed_text(group->value, "sample size");
    if (group->code == CODE_VARIABLE && strcmp(group->value, "$INSUNITS") == 0) {
      const unsigned long unit = strtoul(group[1].value, NULL, DECIMAL);
      reader->metres = unit < COUNT_OF(HEADER_UNITS) ? HEADER_UNITS[unit] : 0;
    } else if (group->code == CODE_TEXT && units) {
      reader->metres = strcasecmp(units, "english") == 0  ? INCH_LENGTH
                       : strcasecmp(units, "metric") == 0 ? MILLIMETRE
                                                          : reader->metres;
    } else if (group->code == CODE_TEXT && size) {
      reader->file->sample_size = label_of("%s", utf8_excerpt(size).text);
    }
    reader->layered |= group->code == CODE_LAYER && strcmp(group->value, "1") == 0;
  }
  if (reader->metres == 0) {
    const Origin origin = origin_at(reader->file->path, 0);
    diagnostics_warn(reader->file->diagnostics, &origin, "it states no units; taking millimetres");
    reader->metres = MILLIMETRE;
  }
}

/* A bulge is the tangent of a quarter of the angle through which the segment turns. */
static bool vertex_draw(DxfReader *reader, Flat at, int line) {
  Sketch *sketch = &reader->sketch;
  if (!reader->begun) {
    return reader->begun =
               sketch_begin(sketch, reader->file, (StrokeLabel){.role = reader->role}, at, line);
  }
  const Flat from = pattern_pen(&sketch->paths)->at,
             via = flat_add_scaled(flat_mix(from, at, 0.5), -reader->handedness * reader->bulge / 2,
                                   flat_left(flat_sub(at, from)));
  return sketch_check(sketch, reader->file,
                      pattern_draw_via(&sketch->paths, via, (RingVertex){at, 0, NO_EDGE, line}),
                      line);
}

static bool vertex_read(DxfReader *reader, Entity vertex) {
  Flat at;
  const bool ok =
      point_read(reader, vertex, CODE_X, &at) && vertex_draw(reader, at, vertex.first->line);
  reader->bulge = 0;
  return ok && number_read(reader, vertex, CODE_BULGE, &reader->bulge);
}

static bool flag_is_set(Entity entity, long flag) {
  return (strtol(text_of(entity, CODE_FLAGS), NULL, DECIMAL) & flag) != 0;
}

/* Its vertices are entities that follow it; or groups of its own, in the lightweight kind. */
static bool polyline_read(DxfReader *reader, Entity polyline) {
  const Group *end = reader->groups.items + reader->groups.count;
  bool ok = true;
  for (const Group *group = polyline.first;
       ok && entity_is(polyline, "LWPOLYLINE") && group < polyline.end; group++) {
    Entity vertex = {group, group + 1};
    while (group->code == CODE_X && vertex.end < polyline.end && vertex.end->code != CODE_X) {
      vertex.end++;
    }
    ok = group->code != CODE_X || vertex_read(reader, vertex);
  }
  for (Entity next = polyline;
       ok && next.end < end && entity_is(next = entity_at(reader, next.end), "VERTEX");) {
    ok = flag_is_set(next, VERTEX_SPLINE_FRAME) || vertex_read(reader, next);
  }
  return ok && (!reader->begun || !flag_is_set(polyline, POLYLINE_CLOSED) ||
                vertex_draw(reader, pattern_ring(&reader->sketch.paths)->vertices.items->at,
                            polyline.first->line));
}

static bool arc_read(DxfReader *reader, Entity arc) {
  const double WHOLE = 360;
  Flat centre;
  double radius = 0, start = 0, end = WHOLE;
  if (!point_read(reader, arc, CODE_X, &centre) ||
      !number_read(reader, arc, CODE_RADIUS, &radius) ||
      !number_read(reader, arc, CODE_START_ANGLE, &start) ||
      !number_read(reader, arc, CODE_END_ANGLE, &end)) {
    return false;
  }
  const double turn =
      reader->handedness * DEGREE * (WHOLE - fmod(fmod(start - end, WHOLE) + WHOLE, WHOLE));
  Flat arm = flat_turned((Flat){reader->metres * radius, 0}, start * DEGREE);
  arm.x *= reader->handedness;
  const RingVertex to = {flat_add_scaled(centre, 1, flat_turned(arm, turn)), 0, NO_EDGE,
                         arc.first->line};
  return vertex_draw(reader, flat_add_scaled(centre, 1, arm), to.line) &&
         sketch_check(&reader->sketch, reader->file,
                      pattern_draw_arc(&reader->sketch.paths, centre, turn, to), to.line);
}

static bool shape_read(DxfReader *reader, Entity entity) {
  const int line = entity.first->line;
  reader->role = role_of(reader, entity);
  reader->begun = false;
  reader->bulge = 0;
  reader->handedness = 1;
  Flat from, to;
  if (reader->role == ROLE_NONE) {
    return true;
  }
  if (entity_is(entity, "LINE")) {
    return point_read(reader, entity, CODE_X, &from) &&
           point_read(reader, entity, CODE_END_X, &to) && vertex_draw(reader, from, line) &&
           vertex_draw(reader, to, line);
  }
  if (entity_is(entity, "POINT")) {
    return reader->role != ROLE_NOTCH || vertex_read(reader, entity);
  }
  reader->handedness = text_of(entity, CODE_NORMAL_Z)[0] == '-' ? -1 : 1;
  if (entity_is(entity, "POLYLINE") || entity_is(entity, "LWPOLYLINE")) {
    return polyline_read(reader, entity);
  }
  if (entity_is(entity, "ARC") || entity_is(entity, "CIRCLE")) {
    return arc_read(reader, entity);
  }
  return reader->role > ROLE_SEWING ||
         !(entity_is(entity, "SPLINE") || entity_is(entity, "ELLIPSE")) ||
         pattern_fail(reader->file, line, "a %s cannot be read; export curves as polylines",
                      entity.first->value);
}

static bool insert_check(const DxfReader *reader, Entity insert) {
  double x = 1, y = 1;
  return number_read(reader, insert, CODE_SCALE_X, &x) &&
         number_read(reader, insert, CODE_BULGE, &y) &&
         ((x == 1 && y == 1) || pattern_fail(reader->file, insert.first->line,
                                             "a block that is scaled cannot be read; explode it"));
}

static bool entity_read(DxfReader *reader, Entity entity) {
  const char *name = keyed_text(text_of(entity, CODE_TEXT), "piece name"),
             *size = keyed_text(text_of(entity, CODE_TEXT), "size");
  if (entity_is(entity, "ENDBLK") || entity_is(entity, "ENDSEC")) {
    const Label own = reader->name, own_size = reader->size;
    reader->name = reader->size = (Label){""};
    return sketch_assemble(&reader->sketch, reader->file, own.text, own_size.text);
  }
  if (entity_is(entity, "BLOCK") || (name && *name)) {
    reader->name =
        label_of("%s", utf8_excerpt(name && *name ? name : text_of(entity, CODE_NAME)).text);
  }
  reader->size = size ? label_of("%s", utf8_excerpt(size).text) : reader->size;
  return entity_is(entity, "INSERT") ? insert_check(reader, entity) : shape_read(reader, entity);
}

bool dxf_parse(PatternFile *file, Text *text) {
  DxfReader reader = {.file = file};
  bool ok = groups_split(&reader, text->bytes);
  if (ok) {
    style_read(&reader);
  }
  for (size_t g = 0; ok && g < reader.groups.count; g++) {
    const Group *group = &reader.groups.items[g];
    ok = group->code != CODE_ENTITY || entity_read(&reader, entity_at(&reader, group));
  }
  sketch_free(&reader.sketch);
  free(reader.groups.items);
  return ok;
}
