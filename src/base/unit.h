/* Units of measure, such as "g/m2" or "gf/(cm.deg)". */
#ifndef DRAPE_BASE_UNIT_H
#define DRAPE_BASE_UNIT_H

#include "base/error.h"

/* The angle counts as a dimension, so that gf/cm is never taken for gf/(cm.deg). */
typedef enum {
  DIMENSION_LENGTH,
  DIMENSION_MASS,
  DIMENSION_TIME,
  DIMENSION_ANGLE,
  DIMENSION_COUNT
} Dimension;

/* In SI, a unit is factor x 10^decade. Keeping the two apart makes 35 cm the same double as 0.35.
 */
typedef struct {
  double factor;
  int decade;
  int power[DIMENSION_COUNT];
} Unit;

/* Symbols with SI prefixes, multiplied by a space, a dot or *, and raised by 2, ^2, -1 or a
 * superscript. All that follows a / divides, so gf/cm.deg is gf/(cm.deg), as on KES sheets. The
 * empty text is the unit 1. */
bool unit_parse(Unit *unit, const char *text, const Origin *origin, Error *error);
bool unit_is_like(const Unit *a, const Unit *b);
double unit_to_si(const Unit *unit, double value);

#endif
