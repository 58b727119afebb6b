#include "grid/level.h"
#include "io/scene/read.h"

enum { MAX_INTERVAL = 1000000 };

static const QuantitySpec ANGLE = {"an angle", "deg", {1e-6, M_PI / 2}};

bool adapt_settings_read(Setting setting, AdaptSettings *adapt) {
  static Names KEYS = {"levels", "interval", "refine_angle", "coarsen_angle", NULL};
  adapt->enabled = true;
  if (!setting_is(setting, NODE_MAP)) {
    return setting_flag(setting, &adapt->enabled);
  }
  const Setting coarsen = setting_member(setting, "coarsen_angle");
  if (!setting_map(setting, KEYS) ||
      !setting_integer(setting_member(setting, "levels"), 1, MAX_LEVELS, &adapt->levels) ||
      !setting_integer(setting_member(setting, "interval"), 1, MAX_INTERVAL, &adapt->interval) ||
      !setting_number(setting_member(setting, "refine_angle"), &ANGLE, &adapt->refine_angle) ||
      !setting_number(coarsen, &ANGLE, &adapt->coarsen_angle)) {
    return false;
  }
  return adapt->refine_angle == 0 || 2 * adapt->coarsen_angle < adapt->refine_angle ||
         setting_fail(
             coarsen,
             "must be under half of 'refine_angle', because merging cells doubles their angles");
}
