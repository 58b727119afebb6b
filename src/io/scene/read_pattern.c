/* A cloth's shape: its outline, holes and darts. */
#include <string.h>

#include "io/scene/read.h"

enum { MAX_STEPS = 2000, MAX_HOLES = 200, MAX_VERTICES = 100000, MAX_NAMES = 1000, NAME_SIZE = 64 };

static const QuantitySpec PLACE = {"a length", "m", {-1e4, 1e4}};

/* Of a rectangle or a disc. */
static Names SIDES = {
    [PIN_LEFT] = "left", [PIN_RIGHT] = "right", [PIN_BOTTOM] = "bottom", [PIN_TOP] = "top", NULL};

typedef struct {
  Scene *scene;
  size_t piece;
  Pattern *pattern;
  size_t vertices; /* in the rings that are closed */
} PatternDrawing;

static bool flat_read(Setting setting, Flat *flat) {
  double pair[2] = {flat->x, flat->y};
  const bool ok = setting_pair(setting, &PLACE, "[x, y]", pair);
  *flat = (Flat){pair[0], pair[1]};
  return ok;
}

static bool memory_check(bool ok, Setting setting) {
  return ok || error_memory(setting.diagnostics->error);
}

static bool edge_read(Setting setting, Pattern *pattern, int *edge) {
  char name[NAME_SIZE] = "";
  *edge = NO_EDGE;
  return !setting.node ||
         (setting_line(setting, name, sizeof name) &&
          (!strchr(name, '.') || setting_fail(setting, "an edge's name may not hold a dot")) &&
          (pattern->names.count < MAX_NAMES ||
           setting_fail(setting, "over the limit of %d names in a piece", MAX_NAMES)) &&
          memory_check(pattern_name(pattern, name, edge), setting));
}

static bool dart_draw(PatternDrawing *drawing, Setting dart, RingVertex to) {
  Pattern *pattern = drawing->pattern;
  RingVertex tip = to;
  const double from = pattern_pen(pattern)->along;
  if (!flat_read(dart, &tip.at) || !memory_check(pattern_draw(pattern, tip), dart)) {
    return false;
  }
  const double middle = pattern_pen(pattern)->along;
  if (!memory_check(pattern_draw(pattern, to), dart)) {
    return false;
  }
  const size_t ring = pattern->rings.count - 1;
  const Seam seam = {.sides = {{drawing->piece, ring, from, middle},
                               {drawing->piece, ring, pattern_pen(pattern)->along, middle}}};
  const Origin origin = setting_origin(dart);
  return seams_add(&origin, &seam, 1, drawing->scene, dart.diagnostics->error);
}

static bool bezier_draw(Pattern *pattern, Setting list, RingVertex to) {
  Flat controls[2] = {0};
  const bool nested = setting_is(list, NODE_LIST) && list.node->count > 0 &&
                      setting_is(setting_item(list, 0), NODE_LIST);
  size_t count = 1;
  bool ok = !nested || setting_list(list, 2, &count);
  for (size_t k = 0; ok && k < count; k++) {
    ok = flat_read(nested ? setting_item(list, k) : list, &controls[k]);
  }
  return ok && memory_check(pattern_draw_bezier(pattern, controls, count, to), list);
}

static bool step_draw(PatternDrawing *drawing, Setting step) {
  static Names KEYS = {"to", "edge", "via", "control", "dart", NULL};
  Pattern *pattern = drawing->pattern;
  RingVertex to = {.edge = NO_EDGE, .line = step.node->place.line};
  if (!setting_is(step, NODE_MAP)) {
    return flat_read(step, &to.at) && memory_check(pattern_draw(pattern, to), step);
  }
  const Setting via = setting_member(step, "via"), control = setting_member(step, "control"),
                dart = setting_member(step, "dart");
  Flat through = {0};
  if (!setting_map(step, KEYS) || !setting_require(step, "to") ||
      !setting_exclude(step, "via", "control") || !setting_exclude(step, "via", "dart") ||
      !setting_exclude(step, "control", "dart") || !setting_exclude(step, "edge", "dart") ||
      !flat_read(setting_member(step, "to"), &to.at) || !flat_read(via, &through) ||
      !edge_read(setting_member(step, "edge"), pattern, &to.edge)) {
    return false;
  }
  return dart.node      ? dart_draw(drawing, dart, to)
         : control.node ? bezier_draw(pattern, control, to)
         : via.node     ? memory_check(pattern_draw_via(pattern, through, to), step)
                        : memory_check(pattern_draw(pattern, to), step);
}

static bool vertex_count_check(const PatternDrawing *drawing, Setting setting) {
  return drawing->vertices + pattern_ring(drawing->pattern)->vertices.count <= MAX_VERTICES ||
         setting_fail(setting, "over the limit of %d segments in a piece", MAX_VERTICES);
}

static bool ring_close(PatternDrawing *drawing, Setting setting) {
  const bool ok =
      memory_check(pattern_close_ring(drawing->pattern, setting.node->place.line), setting) &&
      vertex_count_check(drawing, setting);
  drawing->vertices += pattern_ring(drawing->pattern)->vertices.count;
  return ok;
}

static bool path_draw(PatternDrawing *drawing, Setting list) {
  size_t count;
  Flat start = {0};
  bool ok =
      setting_list(list, MAX_STEPS, &count) &&
      (count >= 2 || setting_fail(list, "expected a first point [x, y], and steps from it")) &&
      flat_read(setting_item(list, 0), &start) &&
      memory_check(pattern_begin_ring(drawing->pattern, start), list);
  for (size_t k = 1; ok && k < count; k++) {
    ok = step_draw(drawing, setting_item(list, k)) && vertex_count_check(drawing, list);
  }
  return ok;
}

static bool ring_draw(PatternDrawing *drawing, Setting list) {
  return path_draw(drawing, list) && ring_close(drawing, list);
}

static bool line_check(const PatternDrawing *drawing, Setting line, size_t seams) {
  const PatternRing *drawn = &drawing->pattern->lines.items[drawing->pattern->lines.count - 1];
  for (size_t m = 0; m < drawn->vertices.count; m++) {
    if (!pattern_contains(drawing->pattern, drawn->vertices.items[m].at)) {
      return setting_fail(line, "%s is off the piece", flat_text(drawn->vertices.items[m].at).text);
    }
  }
  return (drawn->vertices.count > 1 || setting_fail(line, "this line has no length")) &&
         (drawing->scene->seams.count == seams || setting_fail(line, "a line takes no dart"));
}

bool lines_read(Setting list, Scene *scene, Cloth *cloth) {
  PatternDrawing drawing = {scene, (size_t)(cloth - scene->cloths), &cloth->pattern, 0};
  const size_t seams = scene->seams.count;
  size_t count = 0;
  bool ok = setting_list(list, MAX_HOLES, &count);
  for (size_t k = 0; ok && k < count; k++) {
    ok = path_draw(&drawing, setting_item(list, k));
    drawing.vertices += ok ? pattern_ring(drawing.pattern)->vertices.count : 0;
    ok = ok && memory_check(pattern_end_line(drawing.pattern), list) &&
         line_check(&drawing, setting_item(list, k), seams);
  }
  return ok;
}

/* A round hole starts at its greatest x, and runs anticlockwise. */
static bool hole_draw(PatternDrawing *drawing, Setting hole) {
  static Names KEYS = {"disc", "at", "edge", NULL};
  if (!setting_is(hole, NODE_MAP)) {
    return ring_draw(drawing, hole);
  }
  double diameter = 0;
  Flat centre = {0};
  RingVertex to = {.line = hole.node->place.line};
  if (!setting_map(hole, KEYS) || !setting_require(hole, "disc") ||
      !setting_number(setting_member(hole, "disc"), &QUANTITY_EXTENT, &diameter) ||
      !flat_read(setting_member(hole, "at"), &centre) ||
      !edge_read(setting_member(hole, "edge"), drawing->pattern, &to.edge)) {
    return false;
  }
  to.at = (Flat){centre.x + diameter / 2, centre.y};
  return memory_check(pattern_begin_ring(drawing->pattern, to.at) &&
                          pattern_draw_arc(drawing->pattern, centre, 2 * M_PI, to),
                      hole) &&
         ring_close(drawing, hole);
}

/* Anticlockwise from the bottom left. A disc's sides are its quarters. */
static bool sides_draw(PatternDrawing *drawing, Setting map, const Outline *outline) {
  static const PinPlace ORDER[4] = {PIN_BOTTOM, PIN_RIGHT, PIN_TOP, PIN_LEFT};
  static const Flat ENDS[4] = {{1, -1}, {1, 1}, {-1, 1}, {-1, -1}};
  const bool round = outline->shape == OUTLINE_DISC;
  const double reach = round ? M_SQRT1_2 / 2 : 0.5;
  const Flat corner = {reach * outline->size[WARP], reach * outline->size[WEFT]};
  bool ok = pattern_begin_ring(drawing->pattern, (Flat){-corner.x, -corner.y});
  for (int k = 0; ok && k < 4; k++) {
    const RingVertex to = {
        {ENDS[k].x * corner.x, ENDS[k].y * corner.y}, 0, ORDER[k], map.node->place.line};
    ok = pattern_name(drawing->pattern, SIDES[k], &(int){0}) &&
         (round ? pattern_draw_arc(drawing->pattern, (Flat){0}, M_PI / 2, to)
                : pattern_draw(drawing->pattern, to));
  }
  return memory_check(ok, map) && ring_close(drawing, map);
}

static bool basic_shape_read(Setting map, Outline *outline) {
  const Setting size = setting_member(map, "size"), disc = setting_member(map, "disc");
  if (size.node) {
    outline->shape = OUTLINE_RECTANGLE;
    return setting_pair(size, &QUANTITY_EXTENT, "[warp, weft]", outline->size);
  }
  if (!disc.node) {
    return setting_fail(map,
                        "a cloth needs 'size' or 'disc', an 'outline', a 'pattern' or a 'garment'");
  }
  outline->shape = OUTLINE_DISC;
  const bool ok = setting_number(disc, &QUANTITY_EXTENT, &outline->size[WARP]);
  outline->size[WEFT] = outline->size[WARP];
  return ok;
}

bool pattern_check(Cloth *cloth, const char *file, Error *error) {
  static const char *const CAUSES[] = {[FLAW_CROSSING] = "crosses or touches itself",
                                       [FLAW_NO_AREA] = "has no area",
                                       [FLAW_STRAY_HOLE] = "has a hole that is not in the cloth"};
  const PatternFlaw flaw = pattern_flaw(&cloth->pattern);
  if (flaw.kind == FLAW_NO_MEMORY) {
    return error_memory(error);
  }
  if (flaw.kind != FLAW_NONE) {
    const Origin origin = origin_at(file, flaw.lines[1]);
    const Label other = label_of(", where it meets the cut of line %d", flaw.lines[0]);
    return error_input(error, &origin, "the outline of '%s' %s at %s%s", cloth->name,
                       CAUSES[flaw.kind], flat_text(flaw.place).text,
                       flaw.lines[0] != flaw.lines[1] && flaw.lines[0] > 0 ? other.text : "");
  }
  Outline *outline = &cloth->outline;
  outline->shape = OUTLINE_FREE;
  pattern_fit_grid(&cloth->pattern, outline->size);
  return (range_holds(QUANTITY_EXTENT.range, outline->size[WARP]) &&
          range_holds(QUANTITY_EXTENT.range, outline->size[WEFT])) ||
         error_input(error, &cloth->origin, "'%s' is %s m in size, which is beyond the limits",
                     cloth->name, flat_text((Flat){outline->size[WARP], outline->size[WEFT]}).text);
}

bool pattern_read(Setting map, Scene *scene, Cloth *cloth) {
  const Setting outline = setting_member(map, "outline"), holes = setting_member(map, "holes");
  PatternDrawing drawing = {scene, (size_t)(cloth - scene->cloths), &cloth->pattern, 0};
  size_t count = 0;
  bool ok = (outline.node ? ring_draw(&drawing, outline)
                          : basic_shape_read(map, &cloth->outline) &&
                                sides_draw(&drawing, map, &cloth->outline)) &&
            setting_list(holes, MAX_HOLES, &count) &&
            setting_number(setting_member(map, "grain"), &QUANTITY_ANGLE, &cloth->pattern.grain);
  for (size_t k = 0; ok && k < count; k++) {
    ok = hole_draw(&drawing, setting_item(holes, k));
  }
  const bool is_free = outline.node || count > 0 || cloth->pattern.grain != 0;
  const YamlNode *source = outline.node ? outline.node : count > 0 ? holes.node : map.node;
  return ok && (!is_free || pattern_check(cloth, source->place.file, map.diagnostics->error)) &&
         lines_read(setting_member(map, "lines"), scene, cloth);
}
