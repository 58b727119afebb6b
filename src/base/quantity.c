#include "base/quantity.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/power_of_ten.h"
#include "base/unit.h"
#include "base/utf8.h"

static const double ROUNDING = 1e-12;
static const char BLANKS[] = " \t\n";

static const char *blanks_skip(const char *text) {
  return text + strspn(text, BLANKS);
}

/* The units in the program's own tables are well formed. */
static PhysicalUnit quantity_unit(const QuantitySpec *quantity) {
  PhysicalUnit unit;
  unit_parse(&unit, quantity->unit, NULL, NULL);
  return unit;
}

/* A shear modulus in SI leaves "per radian" unsaid. One in centimetres, though, comes from a KES
 * sheet and has lost its "per degree": to accept it would make it 57 times too small. */
static bool unit_implies_radian(PhysicalUnit unit, const char *text, const PhysicalUnit *wanted) {
  unit.power[DIMENSION_ANGLE]--;
  return wanted->power[DIMENSION_ANGLE] == -1 && unit_is_like(&unit, wanted) && !strstr(text, "cm");
}

static bool quantity_fail_kind(const QuantitySpec *quantity, const char *text, const Origin *origin,
                               Error *error) {
  if (!quantity->unit[0]) {
    return error_input(error, origin, "expected %s, not '%s'", quantity->kind,
                       utf8_excerpt(text).text);
  }
  return error_input(error, origin, "expected %s (in %s, or with a unit like it), not '%s'",
                     quantity->kind, quantity->unit, utf8_excerpt(text).text);
}

static bool quantity_fail_range(const QuantitySpec *quantity, const char *text, double si,
                                const Origin *origin, Error *error) {
  const Excerpt written = utf8_excerpt(text);
  const Range range = quantity->range;
  if (range.least > 0 && si <= 0) {
    return error_input(error, origin, "must be above 0, not %s", written.text);
  }
  if (range.least == 0 && si < 0) {
    return error_input(error, origin, "must be 0 or more, not %s", written.text);
  }
  const char *space = quantity->unit[0] ? " " : "";
  const bool unit_assumed = quantity->unit[0] && quantity_is_bare(text);
  return error_input(
      error, origin, "must be from %s to %s%s%s, not %s%s%s",
      number_text(quantity_from_si(quantity, range.least)).text,
      number_text(quantity_from_si(quantity, range.most)).text, space, quantity->unit, written.text,
      unit_assumed ? "; a number without a unit is in " : "", unit_assumed ? quantity->unit : "");
}

/* Such as "1.2 x 10^-3", and the blanks round it. */
static bool number_take(const char **cursor, double *number) {
  int exponent;
  *cursor = blanks_skip(*cursor);
  if (!number_scan(cursor, number)) {
    return false;
  }
  if (times_power_of_ten_take(cursor, &exponent)) {
    *number = unit_to_si(&(PhysicalUnit){.factor = 1, .decade = exponent}, *number);
  }
  *cursor = blanks_skip(*cursor);
  return true;
}

bool quantity_parse(const QuantitySpec *quantity, const char *text, double *si,
                    const Origin *origin, Error *error) {
  const char *rest = text;
  double number;
  if (!number_take(&rest, &number)) {
    return quantity_fail_kind(quantity, text, origin, error);
  }
  if (*rest == ',' || *rest == '.' || *rest == '_' || *rest == '\'' || utf8_is_digit(*rest)) {
    return error_input(error, origin,
                       "'%s' is not one number; write a decimal point, not a comma, and do not "
                       "group digits",
                       utf8_excerpt(text).text);
  }
  const PhysicalUnit wanted = quantity_unit(quantity);
  PhysicalUnit unit = wanted;
  if (*rest && !unit_parse(&unit, rest, origin, error)) {
    return false;
  }
  if (!unit_is_like(&unit, &wanted) && !unit_implies_radian(unit, rest, &wanted)) {
    return quantity_fail_kind(quantity, text, origin, error);
  }
  const double value = unit_to_si(&unit, number);
  if (!range_holds(quantity->range, value)) {
    return quantity_fail_range(quantity, text, value, origin, error);
  }
  *si = fmin(fmax(value, quantity->range.least), quantity->range.most);
  return true;
}

bool quantity_takes_unit(const QuantitySpec *quantity, const char *unit) {
  const PhysicalUnit wanted = quantity_unit(quantity);
  PhysicalUnit parsed;
  return unit_parse(&parsed, unit, NULL, NULL) &&
         (unit_is_like(&parsed, &wanted) || unit_implies_radian(parsed, unit, &wanted));
}

const char *quantity_unit_in(const char *text) {
  double number;
  return number_take(&text, &number) ? text : NULL;
}

bool quantity_is_bare(const char *text) {
  const char *unit = quantity_unit_in(text);
  return unit && !*unit;
}

double quantity_from_si(const QuantitySpec *quantity, double si) {
  const PhysicalUnit unit = quantity_unit(quantity);
  return si / unit_to_si(&unit, 1);
}

bool range_holds(Range range, double value) {
  return value >= range.least - ROUNDING * fabs(range.least) &&
         value <= range.most + ROUNDING * fabs(range.most);
}
