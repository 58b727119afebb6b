/* The JSON of GarmentCode (Korosteleva and Sorkine-Hornung, 2023), and of the pattern generator
 * before it. It is read as YAML, which keeps each value's line. */
#include <string.h>

#include "base/yaml_reader.h"
#include "io/pattern/pattern_readers.h"
#include "io/scene/setting.h"

enum { MAX_ITEMS = 10000, CENTIMETRES = 100 };

static const QuantitySpec NUMBER = {"a number", "", {-1e6, 1e6}},
                          UNITS = {"a number", "", {1e-2, 1e6}},
                          ANGLE = {"an angle", "deg", {-1e3, 1e3}};

typedef struct {
  PatternFile *file;
  double metres;          /* in a unit */
  bool absolute_controls; /* rather than relative to their edge */
} PanelReading;

static bool memory_check(bool ok, Setting setting) {
  return ok || error_memory(setting.diagnostics->error);
}

static bool pair_read(Setting setting, double scale, Flat *flat) {
  double pair[2] = {0};
  const bool ok = setting_pair(setting, &NUMBER, "[x, y]", pair);
  *flat = (Flat){scale * pair[0], scale * pair[1]};
  return ok;
}

static bool control_read(const PanelReading *reading, Setting setting, Flat from, Flat to,
                         Flat *control) {
  const bool ok = pair_read(setting, reading->absolute_controls ? reading->metres : 1, control);
  if (!reading->absolute_controls) {
    *control =
        flat_add_scaled(flat_mix(from, to, control->x), control->y, flat_left(flat_sub(to, from)));
  }
  return ok;
}

/* Files have both 0 and false. */
static bool switch_read(Setting setting, bool *value) {
  *value = setting_says(setting, "1") || setting_says(setting, "1.0");
  return *value || setting_says(setting, "0") || setting_says(setting, "0.0") ||
         setting_flag(setting, value);
}

/* An arc that bulges to the right of its chord runs anticlockwise. */
static bool arc_draw(const PanelReading *reading, Setting params, Pattern *pattern, RingVertex to) {
  const Flat from = pattern_pen(pattern)->at;
  double radius = 0;
  bool large = false, right = false;
  if (!setting_tuple(params, 3, "[radius, large_arc, right]") ||
      !setting_number(setting_item(params, 0), &NUMBER, &radius) ||
      !switch_read(setting_item(params, 1), &large) ||
      !switch_read(setting_item(params, 2), &right)) {
    return false;
  }
  const double half_chord = flat_distance(from, to.at) / 2;
  radius = fmax(fabs(radius) * reading->metres, half_chord);
  const double rise = sqrt(radius * radius - half_chord * half_chord),
               sagitta = large ? radius + rise : radius - rise;
  const Flat via = flat_add_scaled(flat_mix(from, to.at, 0.5), right ? -sagitta : sagitta,
                                   flat_left(flat_toward(from, to.at)));
  return memory_check(pattern_draw_via(pattern, via, to), params);
}

static bool curve_draw(const PanelReading *reading, Setting curve, Pattern *pattern,
                       RingVertex to) {
  enum { CIRCLE, QUADRATIC, CUBIC };
  static Names TYPES = {[CIRCLE] = "circle", [QUADRATIC] = "quadratic", [CUBIC] = "cubic", NULL};
  const Flat from = pattern_pen(pattern)->at;
  const Setting params = setting_member(curve, "params");
  Flat controls[2];
  int type = QUADRATIC;
  if (setting_is(curve, NODE_LIST)) {
    return control_read(reading, curve, from, to.at, controls) &&
           memory_check(pattern_draw_bezier(pattern, controls, 1, to), curve);
  }
  if (!setting_require(curve, "type") || !setting_require(curve, "params") ||
      !setting_choice(setting_member(curve, "type"), TYPES, &type)) {
    return false;
  }
  if (type == CIRCLE) {
    return arc_draw(reading, params, pattern, to);
  }
  const size_t count = type == CUBIC ? 2 : 1;
  bool ok = setting_tuple(params, count, type == CUBIC ? "[[x, y], [x, y]]" : "[[x, y]]");
  for (size_t k = 0; ok && k < count; k++) {
    ok = control_read(reading, setting_item(params, k), from, to.at, &controls[k]);
  }
  return ok && memory_check(pattern_draw_bezier(pattern, controls, count, to), curve);
}

static bool endpoints_read(const PanelReading *reading, Setting edge, Setting vertices,
                           Flat ends[2]) {
  const Setting endpoints = setting_member(edge, "endpoints");
  bool ok = setting_require(edge, "endpoints") && setting_tuple(endpoints, 2, "[start, end]");
  for (size_t k = 0; ok && k < 2; k++) {
    int index = 0;
    ok = setting_integer(setting_item(endpoints, k), 0, (int)vertices.node->count - 1, &index) &&
         pair_read(setting_item(vertices, (size_t)index), reading->metres, &ends[k]);
  }
  return ok;
}

static bool edges_draw(const PanelReading *reading, Setting panel, Pattern *pattern) {
  const Setting edges = setting_member(panel, "edges"),
                vertices = setting_member(panel, "vertices");
  size_t count = 0, vertex_count = 0;
  bool ok =
      setting_require(panel, "edges") && setting_require(panel, "vertices") &&
      setting_list(edges, MAX_ITEMS, &count) && setting_list(vertices, MAX_ITEMS, &vertex_count) &&
      (MIN(count, vertex_count) >= 2 || setting_fail(edges, "a panel needs at least two edges"));
  for (size_t e = 0; ok && e < count; e++) {
    const Setting edge = setting_item(edges, e), curve = setting_member(edge, "curvature");
    Flat ends[2] = {0};
    ok = endpoints_read(reading, edge, vertices, ends) &&
         (e > 0 ? flat_distance(ends[0], pattern_pen(pattern)->at) < 1e-6 ||
                      setting_fail(edge, "edge %zu does not start where the one before it ends", e)
                : memory_check(pattern_begin_ring(pattern, ends[0]), edge));
    RingVertex to = {ends[1], .line = edge.node->place.line};
    ok = ok && memory_check(pattern_name(pattern, label_of("%zu", e).text, &to.edge), edge) &&
         (curve.node && !setting_is(curve, NODE_NULL)
              ? curve_draw(reading, curve, pattern, to)
              : memory_check(pattern_draw(pattern, to), edge)) &&
         pattern_file_check(reading->file, pattern_ring(pattern)->vertices.count, to.line);
  }
  return ok && memory_check(pattern_close_ring(pattern, edges.node->place.line), edges);
}

/* A panel's face is the side from which its edges run anticlockwise. */
static bool panel_read(const PanelReading *reading, Setting panel) {
  PatternPiece *piece = pattern_file_add(reading->file, panel.name, panel.node->place.line);
  Vec3 shift = {0}, angles = {0};
  if (!piece || !edges_draw(reading, panel, &piece->pattern) ||
      !setting_vector(setting_member(panel, "translation"), &NUMBER, &shift) ||
      !setting_vector(setting_member(panel, "rotation"), &ANGLE, &angles)) {
    return false;
  }
  const Rotation upright = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
  Rotation own = rotation_from_angles(angles);
  if (piece->pattern.rings.items->backward) {
    pattern_move(&piece->pattern, true, 0, (Flat){0});
    own = (Rotation){vec_scale(own.x, -1), own.y, vec_scale(own.z, -1)};
  }
  piece->pose = (Pose){rotation_compose(&upright, &own),
                       rotation_apply(&upright, vec_scale(shift, reading->metres))};
  reading->file->vertices += piece->pattern.rings.items->vertices.count;
  return true;
}

static bool side_read(const PatternFile *file, Setting panels, Setting side, RingSpan *span) {
  const Setting panel = setting_member(side, "panel");
  if (!setting_require(side, "panel") || !setting_require(side, "edge") ||
      !setting_expect_text(panel, "a panel's name")) {
    return false;
  }
  *span = (RingSpan){node_index(panels.node, panel.node->text), 0, INFINITY, 0};
  if (span->piece >= file->pieces.count) {
    return setting_fail(panel, "there is no panel called '%s'", panel.node->text);
  }
  const Pattern *pattern = &file->pieces.items[span->piece].pattern;
  const PatternRing *ring = pattern->rings.items;
  int edge = 0;
  if (!setting_integer(setting_member(side, "edge"), 0, (int)pattern->names.count - 1, &edge)) {
    return false;
  }
  for (size_t m = 0; m + 1 < ring->vertices.count; m++) {
    if (ring->vertices.items[m].edge == edge) {
      span->from = fmin(span->from, ring->vertices.items[m].along);
      span->to = ring->vertices.items[m + 1].along;
    }
  }
  return true;
}

/* It joins the start of one edge to the end of the other, unless it is marked. One with an edge of
 * no length has nothing to join. */
static bool stitch_read(PatternFile *file, Setting panels, Setting stitch) {
  size_t count = 0;
  Seam seam = {.source = (size_t)stitch.node->place.line};
  if (!setting_list(stitch, MAX_ITEMS, &count) ||
      !(count == 2 || (count == 3 && setting_says(setting_item(stitch, 2), "right_wrong")) ||
        setting_fail(stitch, "expected two edges, and perhaps \"right_wrong\"")) ||
      !side_read(file, panels, setting_item(stitch, 0), &seam.sides[0]) ||
      !side_read(file, panels, setting_item(stitch, 1), &seam.sides[1])) {
    return false;
  }
  const RingSpan second = seam.sides[1];
  if (count == 2) {
    seam.sides[1] = (RingSpan){second.piece, 0, second.to, second.from};
  }
  return isinf(seam.sides[0].from) || isinf(second.from) ||
         memory_check(LIST_ADD(file->seams, seam), stitch);
}

static bool document_read(PatternFile *file, Setting root) {
  static Names COORDINATES = {"relative", "absolute", NULL};
  const Setting properties = setting_member(root, "properties"),
                pattern = setting_member(root, "pattern"),
                panels = setting_member(pattern, "panels"),
                stitches = setting_member(pattern, "stitches");
  double units = CENTIMETRES;
  int absolute = 0;
  size_t count = 0;
  if (!setting_is(panels, NODE_MAP)) {
    return pattern_fail(file, root.node->place.line,
                        "this JSON has no 'pattern' with 'panels', as GarmentCode's has");
  }
  bool ok =
      setting_number(setting_member(properties, "units_in_meter"), &UNITS, &units) &&
      setting_choice(setting_member(properties, "curvature_coords"), COORDINATES, &absolute) &&
      setting_list(stitches, MAX_ITEMS, &count);
  const PanelReading reading = {file, 1 / units, absolute != 0};
  for (size_t p = 0; ok && p < panels.node->count; p++) {
    const YamlEntry entry = panels.node->entries[p];
    ok = panel_read(&reading, (Setting){entry.value, entry.key->text, root.diagnostics});
  }
  for (size_t s = 0; ok && s < count; s++) {
    ok = stitch_read(file, panels, setting_item(stitches, s));
  }
  return ok;
}

bool garmentcode_parse(PatternFile *file, const Text *text) {
  YamlTree tree = {0};
  const YamlNode *root =
      yaml_read_string(&tree, text->bytes, (FileLine){file->path, 1}, file->diagnostics);
  const bool ok = root && document_read(file, (Setting){root, "pattern", file->diagnostics});
  file->placed = true;
  tree_free(&tree);
  return ok;
}
