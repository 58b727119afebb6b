#include "base/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"

/* Puts this thread alone in the C locale. That one is built in, so asking for it cannot fail. */
static locale_t locale_enter_c(void) {
  return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void locale_restore(locale_t previous) {
  freelocale(uselocale(previous));
}

bool number_scan(const char **cursor, double *value) {
  const char *digits = *cursor + (**cursor == '+' || **cursor == '-');
  const bool decimal = utf8_is_digit(digits[digits[0] == '.']);
  if (!decimal || (digits[0] == '0' && utf8_lower(digits[1]) == 'x')) {
    return false;
  }
  char *end;
  locale_t previous = locale_enter_c();
  *value = strtod(*cursor, &end);
  locale_restore(previous);
  *cursor = end;
  return true;
}

void number_format(char *text, size_t size, const char *format, va_list arguments) {
  locale_t previous = locale_enter_c();
  vsnprintf(text, size, format, arguments);
  locale_restore(previous);
}

static NumberText number_write(double value, int digits) {
  NumberText number;
  locale_t previous = locale_enter_c();
  snprintf(number.text, sizeof number.text, "%.*g", digits, value);
  locale_restore(previous);
  return number;
}

NumberText number_text(double value) {
  return number_write(value, FLT_DIG);
}

NumberText number_text_rounded(double value, int places) {
  const double parts = pow(DECIMAL, places);
  return number_text(round(parts * value) / parts + 0); /* adding 0 turns -0 into 0 */
}

NumberText number_text_full(double value) {
  return number_write(value, DBL_DIG);
}

bool number_is_decimal_tail(const char *key) {
  double number;
  return number_scan(&key, &number) && (*key == '\0' || *key == ' ');
}
