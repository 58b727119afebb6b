#include <stdlib.h>

#include "base/number.h"
#include "io/scene/read.h"

enum { MAX_PINS = 10000 };

static bool point_read(Setting at, const Cloth *cloth, Pin *pin) {
  if (!setting_pair(at, &QUANTITY_COORDINATE, "[x, y]", pin->at)) {
    return false;
  }
  const Outline *outline = &cloth->outline;
  const Flat point = {pin->at[WARP], pin->at[WEFT]};
  if (outline->shape == OUTLINE_FREE) {
    return pattern_contains(&cloth->pattern, point) ||
           setting_fail(at, "%s is off the piece", flat_text(point).text);
  }
  const double x = 2 * point.x / outline->size[WARP], y = 2 * point.y / outline->size[WEFT];
  const double reach = outline->shape == OUTLINE_DISC ? hypot(x, y) : fmax(fabs(x), fabs(y));
  return range_holds((Range){0, 1}, reach) ||
         setting_fail(at,
                      "%s is off the piece, which reaches %s m along x and %s m along y "
                      "from its centre at [0, 0]",
                      flat_text(point).text, number_text(outline->size[WARP] / 2).text,
                      number_text(outline->size[WEFT] / 2).text);
}

static bool edge_read(Setting edge, const Cloth *cloth, Pin *pin) {
  const bool ok =
      (cloth->pattern.names.count > 0 || setting_fail(edge, "no edge of this piece has a name")) &&
      setting_choice(edge, (const char *const *)cloth->pattern.names.items, &pin->edge);
  pin->place = cloth->outline.shape == OUTLINE_FREE ? PIN_EDGE : (PinPlace)pin->edge;
  return ok;
}

static bool pin_read(Setting map, const Cloth *cloth, Pin *pin) {
  static Names KEYS = {"edge", "at", "motion", NULL};
  const Setting edge = setting_member(map, "edge"), at = setting_member(map, "at");
  pin->place = PIN_POINT;
  pin->origin = node_origin(map.node);
  return setting_map(map, KEYS) && setting_exclude(map, "edge", "at") &&
         (edge.node || at.node || setting_fail(map, "a pin needs 'edge' or 'at'")) &&
         (edge.node ? edge_read(edge, cloth, pin) : point_read(at, cloth, pin)) &&
         motion_read(setting_member(map, "motion"), &pin->motion);
}

bool pins_read(Setting list, Cloth *cloth) {
  size_t count;
  if (!setting_list(list, MAX_PINS, &count)) {
    return false;
  }
  if (count > 0 && !(cloth->pins = calloc(count, sizeof *cloth->pins))) {
    return error_memory(list.diagnostics->error);
  }
  cloth->pin_count = count;
  for (size_t i = 0; i < count; i++) {
    if (!pin_read(setting_item(list, i), cloth, &cloth->pins[i])) {
      return false;
    }
  }
  return true;
}
