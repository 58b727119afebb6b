/* Units of measure, such as "g/m2" or "gf/(cm.deg)". */
#pragma once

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
} PhysicalUnit;

enum { UNIT_TEXT_SIZE = 40 };

typedef struct {
  char text[UNIT_TEXT_SIZE];
} UnitText;

/* Symbols with SI prefixes, multiplied by a space, a dot or *, and raised by 2, ^2, -1 or a
 * superscript. All that follows a / divides, so gf/cm.deg is gf/(cm.deg), as on KES sheets. A
 * power of ten may stand among them. The
 * empty text is the unit 1. `error` may be NULL, which saves the search for a hint. */
bool unit_parse(PhysicalUnit *unit, const char *text, const Origin *origin, Error *error);
/* The longest symbol that the text starts with, in any letter case, or "". */
UnitText unit_symbol_at(const char *text);
/* Normalises a unit from a table's heading: any letter case, symbols run together or joined by
 * underscores or hyphens, "per" for the slash, and "1/cm". False if the text is not made of
 * symbols. */
bool unit_respell(UnitText *unit, const char *text);
bool unit_is_like(const PhysicalUnit *a, const PhysicalUnit *b);
double unit_to_si(const PhysicalUnit *unit, double value);
