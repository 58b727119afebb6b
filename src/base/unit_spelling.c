/* Units as the headings of tables spell them. */
#include <stdio.h>
#include <string.h>

#include "base/power_of_ten.h"
#include "base/unit.h"
#include "base/utf8.h"

/* Steps over a symbol or one other character, and returns its proper spelling. */
static UnitText spelling_take(const char **cursor, bool *after_symbol) {
  const bool run_together = *after_symbol;
  UnitText piece = unit_symbol_at(*cursor);
  int exponent;
  if (power_of_ten_take(cursor, &exponent)) {
    *after_symbol = true;
    snprintf(piece.text, sizeof piece.text, " x10^%d", exponent);
    return piece;
  }
  *after_symbol = piece.text[0] != '\0';
  if (*after_symbol) {
    *cursor += strlen(piece.text);
    if (run_together) {
      memmove(piece.text + 1, piece.text, sizeof piece.text - 1);
      piece.text[0] = '.';
    }
    return piece;
  }
  if (utf8_skip_nocase(cursor, "per")) {
    return (UnitText){"/"};
  }
  if (utf8_skip(cursor, u8"\u00BA")) { /* the ordinal sign, often typed for degrees */
    return (UnitText){u8"\u00B0"};
  }
  const bool hyphen = run_together && utf8_is_letter((*cursor)[**cursor == '-']);
  if ((hyphen && utf8_skip(cursor, "-")) || utf8_skip(cursor, "_") ||
      utf8_skip(cursor, u8"\u00D7") || utf8_skip(cursor, u8"\u30FB") ||
      utf8_skip(cursor, u8"\uFF65") || utf8_skip(cursor, u8"\u2022")) {
    return (UnitText){"."};
  }
  return (UnitText){{*(*cursor)++}};
}

bool unit_respell(UnitText *unit, const char *text) {
  const char *cursor = text + (strncmp(text, "1/", 2) == 0);
  bool after_symbol = false;
  for (size_t length = 0; *cursor;) {
    const UnitText piece = spelling_take(&cursor, &after_symbol);
    length += (size_t)snprintf(unit->text + length, sizeof unit->text - length, "%s", piece.text);
    if (length >= sizeof unit->text) {
      return false;
    }
  }
  PhysicalUnit parsed;
  return *text && unit_parse(&parsed, unit->text, NULL, NULL);
}
