#include <stdlib.h>

#include "base/number.h"
#include "scene/read.h"

enum { MAX_PINS = 10000 };

static Names EDGES = {
    [PIN_LEFT] = "left", [PIN_RIGHT] = "right", [PIN_BOTTOM] = "bottom", [PIN_TOP] = "top", NULL};

static bool outline_holds(const Outline *outline, const double at[YARN_COUNT]) {
  const double x = 2 * at[WARP] / outline->size[WARP], y = 2 * at[WEFT] / outline->size[WEFT];
  const double reach = outline->shape == OUTLINE_DISC ? hypot(x, y) : fmax(fabs(x), fabs(y));
  return range_holds((Range){0, 1}, reach);
}

static bool point_read(Setting at, const Outline *outline, Pin *pin) {
  if (!setting_pair(at, &QUANTITY_COORDINATE, "[x, y]", pin->at)) {
    return false;
  }
  return !at.node || outline_holds(outline, pin->at) ||
         setting_fail(at,
                      "[%s, %s] is off the piece, which reaches %s m along x and %s m along y "
                      "from its centre at [0, 0]",
                      number_text(pin->at[WARP]).text, number_text(pin->at[WEFT]).text,
                      number_text(outline->size[WARP] / 2).text,
                      number_text(outline->size[WEFT] / 2).text);
}

static bool pin_read(Setting map, const Outline *outline, Pin *pin) {
  static Names KEYS = {"edge", "at", "motion", NULL};
  const Setting edge = setting_member(map, "edge"), at = setting_member(map, "at");
  int place = PIN_POINT;
  const bool ok = setting_map(map, KEYS) && setting_exclude(map, "edge", "at") &&
                  (edge.node || at.node || setting_fail(map, "a pin needs 'edge' or 'at'")) &&
                  setting_choice(edge, EDGES, &place) && point_read(at, outline, pin) &&
                  motion_read(setting_member(map, "motion"), &pin->motion);
  pin->place = (PinPlace)place;
  pin->origin = node_origin(map.node);
  return ok;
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
    if (!pin_read(setting_item(list, i), &cloth->outline, &cloth->pins[i])) {
      return false;
    }
  }
  return true;
}
