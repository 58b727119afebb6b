#include "base/power_of_ten.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/utf8.h"

enum { MOST_DIGITS = 2 };

static const char *const FIGURES[DECIMAL] = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};
static const char *const SUPERSCRIPTS[DECIMAL] = {u8"\u2070", u8"\u00B9", u8"\u00B2", u8"\u00B3",
                                                  u8"\u2074", u8"\u2075", u8"\u2076", u8"\u2077",
                                                  u8"\u2078", u8"\u2079"};
static const char *const TIMES_SIGNS[] = {"x", "X", "*", u8"\u00D7", u8"\u00B7", u8"\u22C5"};

/* The index of the one that it steps over, or -1. */
static int any_take(const char **cursor, const char *const *texts, int count) {
  for (int k = 0; k < count; k++) {
    if (utf8_skip(cursor, texts[k])) {
      return k;
    }
  }
  return -1;
}

static bool digits_take(const char **cursor, const char *const *figures, int sign, int *value) {
  int count = 0, size = 0;
  for (int digit; count <= MOST_DIGITS && (digit = any_take(cursor, figures, DECIMAL)) >= 0;
       count++) {
    size = size * DECIMAL + digit;
  }
  *value = sign * size;
  return count > 0 && count <= MOST_DIGITS;
}

static bool signed_take(const char **cursor, int *value) {
  const bool negative = utf8_skip(cursor, "-") || utf8_skip(cursor, u8"\u2013");
  if (!negative) {
    utf8_skip(cursor, "+");
  }
  return digits_take(cursor, FIGURES, negative ? -1 : 1, value);
}

/* What follows the 10. Plain figures without a sign would be more of the number. */
static bool exponent_take(const char **at, int *exponent) {
  if (utf8_skip(at, "^") || utf8_skip(at, "**")) {
    const bool bracketed = utf8_skip(at, "(");
    return signed_take(at, exponent) && (!bracketed || utf8_skip(at, ")"));
  }
  if (utf8_skip(at, u8"\u207B")) {
    return digits_take(at, SUPERSCRIPTS, -1, exponent);
  }
  const char *plain = *at;
  if (!utf8_is_digit(*plain) && signed_take(&plain, exponent)) {
    *at = plain;
    return true;
  }
  return digits_take(at, SUPERSCRIPTS, utf8_skip(at, "-") ? -1 : 1, exponent);
}

static bool power_take(const char **cursor, bool needs_times, int *exponent) {
  const char *at = *cursor + strspn(*cursor, " ");
  const bool times = any_take(&at, TIMES_SIGNS, COUNT_OF(TIMES_SIGNS)) >= 0;
  at += strspn(at, " ");
  const bool found = utf8_skip_nocase(&at, "1e")
                         ? signed_take(&at, exponent)
                         : utf8_skip(&at, "10") && exponent_take(&at, exponent);
  if (!found || (needs_times && !times) || (*at == '.' && utf8_is_digit(at[1]))) {
    return false;
  }
  *cursor = at;
  return true;
}

bool power_of_ten_take(const char **cursor, int *exponent) {
  return power_take(cursor, false, exponent);
}

bool times_power_of_ten_take(const char **cursor, int *exponent) {
  return power_take(cursor, true, exponent);
}
