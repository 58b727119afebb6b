#include "io/pattern/svg_path.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"
#include "base/unit_factors.h"
#include "base/utf8.h"

static const char SEPARATORS[] = " \t\n,";
enum { MATRIX_NUMBERS = 6, ARC_NUMBERS = 7, CIRCLE_SEGMENTS = 360 };

bool svg_number(const char **cursor, double *value) {
  const double MOST = 1e12;
  *cursor += strspn(*cursor, SEPARATORS);
  return number_scan(cursor, value) && fabs(*value) < MOST;
}

static bool transform_make(const char *name, const double *n, size_t count, FlatMap *map) {
  const double angle = n[0] * DEGREE;
  *map = (FlatMap){{1, 0}, {0, 1}, {0, 0}};
  if (utf8_skip(&name, "matrix")) {
    *map = (FlatMap){{n[0], n[1]}, {n[2], n[3]}, {n[4], n[MATRIX_NUMBERS - 1]}};
    return count == MATRIX_NUMBERS;
  }
  if (utf8_skip(&name, "translate")) {
    map->origin = (Flat){n[0], n[1]};
  } else if (utf8_skip(&name, "scale")) {
    *map = (FlatMap){{n[0], 0}, {0, n[count > 1]}, {0, 0}};
  } else if (utf8_skip(&name, "rotate")) {
    const Flat centre = {n[1], n[2]};
    *map = (FlatMap){flat_turned(map->x, angle), flat_turned(map->y, angle),
                     flat_sub(centre, flat_turned(centre, angle))};
  } else if (utf8_skip(&name, "skewX")) {
    map->y.x = tan(angle);
  } else if (utf8_skip(&name, "skewY")) {
    map->x.y = tan(angle);
  } else {
    return false;
  }
  return count > 0;
}

bool svg_transform(const char *text, FlatMap *map) {
  while (*(text += strspn(text, SEPARATORS)) && strcmp(text, "none") != 0) {
    const char *name = text;
    double numbers[MATRIX_NUMBERS] = {0};
    size_t count = 0;
    text += strcspn(text, "(");
    if (!utf8_skip(&text, "(")) {
      return false;
    }
    while (count < MATRIX_NUMBERS && svg_number(&text, &numbers[count])) {
      count++;
    }
    FlatMap own;
    text += strspn(text, SEPARATORS);
    if (!utf8_skip(&text, ")") || !transform_make(name, numbers, count, &own)) {
      return false;
    }
    *map = map_compose(map, own);
  }
  return true;
}

/* Points are in the path's own units. */
typedef struct {
  Sketch *sketch;
  const PatternFile *file;
  const FlatMap *map;
  StrokeLabel label;
  int line;
  Flat pen, start, control;
  char last;  /* command, as a capital */
  bool begun; /* the subpath has a stroke */
} PathPen;

static RingVertex vertex_at(const PathPen *pen, Flat at) {
  return (RingVertex){map_apply(pen->map, at), 0, NO_EDGE, pen->line};
}

static bool curve_to(PathPen *pen, const Flat *controls, size_t count, Flat to) {
  Pattern *paths = &pen->sketch->paths;
  Flat mapped[2];
  for (size_t k = 0; k < count; k++) {
    mapped[k] = map_apply(pen->map, pen->control = controls[k]);
  }
  pen->begun = pen->begun || sketch_begin(pen->sketch, pen->file, pen->label,
                                          map_apply(pen->map, pen->pen), pen->line);
  pen->pen = to;
  return pen->begun &&
         sketch_check(pen->sketch, pen->file,
                      count > 0 ? pattern_draw_bezier(paths, mapped, count, vertex_at(pen, to))
                                : pattern_draw(paths, vertex_at(pen, to)),
                      pen->line);
}

/* Appendix F.6: it is an arc of the unit circle, once the ellipse's axes are undone. */
static bool arc_to(PathPen *pen, const double *n, Flat to) {
  const Flat radii = {fabs(n[0]), fabs(n[1])},
             turned = flat_turned(flat_sub(to, pen->pen), -n[2] * DEGREE),
             chord = {turned.x / radii.x, turned.y / radii.y};
  const double half = sqrt(flat_dot(chord, chord)) / 2, radius = fmax(half, 1),
               sense = n[4] != 0 ? 1 : -1;
  bool ok = true;
  if (half > 0 && isfinite(half)) {
    const double small = 2 * asin(half / radius),
                 turn = sense * (n[3] != 0 ? 2 * M_PI - small : small);
    const Flat centre =
        flat_add_scaled((Flat){chord.x / 2, chord.y / 2},
                        radius * cos(turn / 2) * sense / (2 * half), flat_left(chord));
    const FlatMap axes = {flat_turned((Flat){radii.x, 0}, n[2] * DEGREE),
                          flat_turned((Flat){0, radii.y}, n[2] * DEGREE), pen->pen};
    const int count = (int)ceil(fabs(turn) / (2 * M_PI) * CIRCLE_SEGMENTS);
    for (int k = 1; ok && k < count; k++) {
      ok = curve_to(pen, NULL, 0,
                    map_apply(&axes, flat_sub(centre, flat_turned(centre, turn * k / count))));
    }
  }
  return ok && curve_to(pen, NULL, 0, to);
}

static bool command_draw(PathPen *pen, char command, const double *n, Flat base) {
  const Flat first = {base.x + n[0], base.y + n[1]}, second = {base.x + n[2], base.y + n[3]};
  const bool smooth = strchr(command == 'S' ? "CS" : "QT", pen->last) != NULL;
  const Flat reflected = smooth ? flat_mix(pen->control, pen->pen, 2) : pen->pen;
  pen->last = command;
  switch (command) {
  case 'M':
    pen->begun = false;
    pen->pen = pen->start = first;
    return true;
  case 'H':
    return curve_to(pen, NULL, 0, (Flat){first.x, pen->pen.y});
  case 'V':
    return curve_to(pen, NULL, 0, (Flat){pen->pen.x, base.y + n[0]});
  case 'C':
    return curve_to(pen, (Flat[]){first, second}, 2,
                    (Flat){base.x + n[4], base.y + n[MATRIX_NUMBERS - 1]});
  case 'S':
    return curve_to(pen, (Flat[]){reflected, first}, 2, second);
  case 'Q':
    return curve_to(pen, &first, 1, second);
  case 'T':
    return curve_to(pen, &reflected, 1, first);
  case 'A':
    return arc_to(pen, n, (Flat){base.x + n[ARC_NUMBERS - 2], base.y + n[ARC_NUMBERS - 1]});
  default:
    break;
  }
  const bool ok = curve_to(pen, NULL, 0, command == 'Z' ? pen->start : first);
  pen->begun &= command != 'Z';
  return ok;
}

/* An arc's two flags need nothing between them. */
static bool numbers_scan(const char **data, size_t count, double *numbers) {
  for (size_t k = 0; k < count; k++) {
    *data += strspn(*data, SEPARATORS);
    if (count == ARC_NUMBERS && (k == 3 || k == 4) && (**data == '0' || **data == '1')) {
      numbers[k] = *(*data)++ - '0';
    } else if (!svg_number(data, &numbers[k])) {
      return false;
    }
  }
  return true;
}

static void holes_mark(Sketch *sketch, size_t first) {
  const PatternRing *strokes = sketch->paths.rings.items;
  for (size_t s = first; s < sketch->labels.count; s++) {
    for (size_t other = first;
         sketch->labels.items[s].role == ROLE_CUT && other < sketch->labels.count; other++) {
      if (other != s && ring_length(&strokes[other]) > ring_length(&strokes[s]) &&
          ring_encloses(&strokes[other], strokes[s].vertices.items->at)) {
        sketch->labels.items[s].role = ROLE_HOLE;
      }
    }
  }
}

bool svg_path_draw(Sketch *sketch, const PatternFile *file, const char *data, const FlatMap *map,
                   StrokeLabel label, int line) {
  static const char COMMANDS[] = "ZMLHVCSQTA";
  static const size_t COUNTS[] = {0, 2, 2, 1, 1, 6, 4, 4, 2, ARC_NUMBERS};
  PathPen pen = {sketch, file, map, label, line, .last = 'Z'};
  const size_t first = sketch->labels.count;
  bool ok = true;
  for (int command = 'Z'; ok && *(data += strspn(data, SEPARATORS));) {
    const char *at = data;
    const bool named = isalpha((unsigned char)*data);
    command = named ? *data++ : command == 'M' ? 'L' : command == 'm' ? 'l' : command;
    const char *known = strchr(COMMANDS, toupper(command));
    double numbers[ARC_NUMBERS] = {0};
    if (!known || (!named && *known == 'Z') ||
        !numbers_scan(&data, COUNTS[known - COMMANDS], numbers)) {
      return pattern_fail(file, line, "this path goes wrong at '%s'", utf8_excerpt(at).text);
    }
    ok = command_draw(&pen, *known, numbers, islower(command) ? pen.pen : (Flat){0});
  }
  if (ok) {
    holes_mark(sketch, first);
  }
  return ok;
}
