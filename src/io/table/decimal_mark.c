#include "io/table/decimal_mark.h"

#include <string.h>

#include "base/array.h"

enum { GROUP_SIZE = 3 };
static const char DIGITS[] = "0123456789";

typedef struct {
  char sign; /* '.', ',' or NUL */
  size_t offset;
  bool could_group; /* thousands */
} DecimalMark;

static DecimalMark mark_find(const char *text) {
  const char *digits = text + strspn(text, "+-");
  const size_t whole = strspn(digits, DIGITS);
  const char *sign = digits + whole;
  if ((*sign != '.' && *sign != ',') || !utf8_is_digit(sign[1])) {
    return (DecimalMark){0};
  }
  const size_t fraction = strspn(sign + 1, DIGITS);
  return (DecimalMark){*sign, (size_t)(sign - text),
                       whole > 0 && whole <= GROUP_SIZE && digits[0] != '0' &&
                           fraction == GROUP_SIZE && utf8_lower(sign[1 + fraction]) != 'e'};
}

void marks_observe(DecimalMarks *marks, const TableCell *cell) {
  const DecimalMark mark = mark_find(cell->text);
  if (!cell->is_number && !mark.could_group) {
    marks->point |= mark.sign == '.';
    marks->comma |= mark.sign == ',';
  }
}

bool cell_is_missing(const TableCell *cell) {
  static const char *const PLACEHOLDERS[] = {"-",    "--",   "---", u8"\u2013", u8"\u2014", "?",
                                             "/",    "n/a",  "na",  "n.a.",     "#n/a",     "nd",
                                             "n.d.", "none", "nan", "null"};
  for (size_t i = 0; cell && i < COUNT_OF(PLACEHOLDERS); i++) {
    if (utf8_equal_nocase(cell->text, PLACEHOLDERS[i])) {
      return true;
    }
  }
  return !cell;
}

/* A unit after the tolerance stays. */
static void tolerance_cut(char *text) {
  static const char *const SIGNS[] = {u8"\u00B1", "+/-", "+-"};
  for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
    char *start = strstr(text, SIGNS[i]);
    if (start) {
      const char *rest = start + strlen(SIGNS[i]);
      rest += strspn(rest, " 0123456789.,");
      rest += strcmp(rest, "%") == 0; /* of the value, or else the heading's unit again */
      memmove(start, rest, strlen(rest) + 1);
    }
  }
}

bool cell_spell_number(const TableCell *cell, DecimalMarks marks, Excerpt *number,
                       const Origin *origin, Error *error) {
  *number = utf8_excerpt(cell->text);
  const DecimalMark mark = mark_find(number->text);
  const bool commas_only = marks.comma && !marks.point;
  if (mark.could_group && !cell->is_number && (mark.sign == ',') != commas_only) {
    return error_input(error, origin,
                       "the '%c' in '%s' may mark decimals or group thousands; write the table's "
                       "numbers with one decimal mark, and without grouping",
                       mark.sign, number->text);
  }
  if (mark.sign) {
    number->text[mark.offset] = '.';
  }
  tolerance_cut(number->text);
  return true;
}
