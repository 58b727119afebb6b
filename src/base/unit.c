#include "base/unit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/nearest_name.h"
#include "base/power_of_ten.h"
#include "base/unit_factors.h"
#include "base/utf8.h"

#define STANDARD_GRAVITY 9.80665 /* m/s2 */
#define INCH 0.0254              /* m */
#define POUND 0.45359237         /* kg */

enum { SYMBOL_SIZE = 32, MAX_SYMBOLS = 8 };

typedef struct {
  const char *name;
  PhysicalUnit unit; /* factor, decade, and the powers of length, mass, time and angle */
  bool takes_prefix;
} UnitSymbol;

static const UnitSymbol SYMBOLS[] = {
    {"m", {1, 0, {1, 0, 0, 0}}, true},
    {"g", {1, -3, {0, 1, 0, 0}}, true},
    {"s", {1, 0, {0, 0, 1, 0}}, true},
    {"N", {1, 0, {1, 1, -2, 0}}, true},
    {"gf", {STANDARD_GRAVITY, -3, {1, 1, -2, 0}}, true},
    {"dyn", {1, -5, {1, 1, -2, 0}}, false},
    {"Nm", {1, 0, {2, 1, -2, 0}}, true},
    {"J", {1, 0, {2, 1, -2, 0}}, true},
    {"joule", {1, 0, {2, 1, -2, 0}}, true},
    {"joules", {1, 0, {2, 1, -2, 0}}, true},
    {"Pa", {1, 0, {-1, 1, -2, 0}}, true},
    {"Hz", {1, 0, {0, 0, -1, 0}}, true},
    {"rad", {1, 0, {0, 0, 0, 1}}, true},
    {"deg", {DEGREE, 0, {0, 0, 0, 1}}, false},
    {"degree", {DEGREE, 0, {0, 0, 0, 1}}, false},
    {"degrees", {DEGREE, 0, {0, 0, 0, 1}}, false},
    {u8"\u00B0", {DEGREE, 0, {0, 0, 0, 1}}, false},
    {"%", {1, -2, {0, 0, 0, 0}}, false},
    {"sec", {1, 0, {0, 0, 1, 0}}, false},
    {"min", {60, 0, {0, 0, 1, 0}}, false},
    {"h", {3600, 0, {0, 0, 1, 0}}, false},
    {"gsm", {1, -3, {-2, 1, 0, 0}}, false},
    {"in", {INCH, 0, {1, 0, 0, 0}}, false},
    {"ft", {12 * INCH, 0, {1, 0, 0, 0}}, false},
    {"yd", {36 * INCH, 0, {1, 0, 0, 0}}, false},
    {"oz", {POUND / 16, 0, {0, 1, 0, 0}}, false},
    {"lb", {POUND, 0, {0, 1, 0, 0}}, false},
    {"lbf", {STANDARD_GRAVITY * POUND, 0, {1, 1, -2, 0}}, false},
};

typedef struct {
  const char *name;
  int value;
} UnitToken;

/* The micro sign and the Greek mu look alike, and keyboards differ in which they give. */
static const UnitToken PREFIXES[] = {{"", 0},          {"c", -2},       {"m", -3}, {"k", 3},
                                     {"u", -6},        {"d", -1},       {"da", 1}, {"micro", -6},
                                     {u8"\u00B5", -6}, {u8"\u03BC", -6}};
static const UnitToken POWERS[] = {{"1", 1},        {"2", 2},        {"3", 3},       {"4", 4},
                                   {u8"\u00B9", 1}, {u8"\u00B2", 2}, {u8"\u00B3", 3}};
static const UnitToken POWER_SIGNS[] = {{"^-", -1}, {"^", 1}, {"-", -1}, {u8"\u207B", -1}};
static const UnitToken TIMES[] = {{" ", 1},        {"\t", 1},       {".", 1},       {"*", 1},
                                  {u8"\u00B7", 1}, {u8"\u22C5", 1}, {u8"\u2219", 1}};
/* What a symbol may hold besides the letters a to z. */
static const UnitToken SIGNS[] = {{"%", 1}, {u8"\u00B0", 1}, {u8"\u00B5", 1}, {u8"\u03BC", 1}};

typedef struct {
  const char *text, *cursor;
  PhysicalUnit unit;
  int symbol_count;
  int side;       /* 1 above the fraction bar, -1 below it */
  int group_side; /* the side that the open bracket stands on, or 0 outside brackets */
  const Origin *origin;
  Error *error;
} UnitParser;

/* Steps over a token and returns its value, or 0 if there is none. */
static int token_take(const char **cursor, const UnitToken *tokens, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (utf8_skip(cursor, tokens[i].name)) {
      return tokens[i].value;
    }
  }
  return 0;
}

static const char *symbol_end(const char *cursor) {
  do {
    while (utf8_is_letter(*cursor)) {
      cursor++;
    }
  } while (token_take(&cursor, SIGNS, COUNT_OF(SIGNS)));
  return cursor;
}

static size_t symbol_prefix_count(const UnitSymbol *symbol) {
  return symbol->takes_prefix ? COUNT_OF(PREFIXES) : 1;
}

static bool symbol_find(const char *name, PhysicalUnit *unit) {
  for (const UnitSymbol *symbol = SYMBOLS; symbol < SYMBOLS + COUNT_OF(SYMBOLS); symbol++) {
    for (size_t i = 0; i < symbol_prefix_count(symbol); i++) {
      const char *rest = name;
      if (utf8_skip(&rest, PREFIXES[i].name) && strcmp(rest, symbol->name) == 0) {
        *unit = symbol->unit;
        unit->decade += PREFIXES[i].value;
        return true;
      }
    }
  }
  return false;
}

static Hint symbol_hint(const char *word) {
  Nearest nearest = {.word = word};
  for (const UnitSymbol *symbol = SYMBOLS; symbol < SYMBOLS + COUNT_OF(SYMBOLS); symbol++) {
    for (size_t i = 0; i < symbol_prefix_count(symbol); i++) {
      char name[SYMBOL_SIZE];
      snprintf(name, sizeof name, "%s%s", PREFIXES[i].name, symbol->name);
      nearest_offer(&nearest, name);
    }
  }
  return nearest_hint(&nearest);
}

static void unit_multiply(PhysicalUnit *unit, const PhysicalUnit *by, int power) {
  unit->factor *= pow(by->factor, power);
  unit->decade += by->decade * power;
  for (int i = 0; i < DIMENSION_COUNT; i++) {
    unit->power[i] += by->power[i] * power;
  }
}

static bool parser_fail(const UnitParser *parser) {
  return parser->error &&
         error_input(parser->error, parser->origin,
                     "cannot read the unit '%s'; units look like cm, g/m2 or gf/(cm.deg)",
                     utf8_excerpt(parser->text).text);
}

/* The power after a symbol: 1 if none is written, 0 for a sign without a digit. */
static int parser_take_power(UnitParser *parser) {
  const int sign = token_take(&parser->cursor, POWER_SIGNS, COUNT_OF(POWER_SIGNS));
  const int power = token_take(&parser->cursor, POWERS, COUNT_OF(POWERS));
  return sign != 0 ? sign * power : power != 0 ? power : 1;
}

static bool parser_take_symbol(UnitParser *parser) {
  const char *end = symbol_end(parser->cursor);
  const size_t length = (size_t)(end - parser->cursor);
  if (length == 0 || length >= SYMBOL_SIZE || ++parser->symbol_count > MAX_SYMBOLS) {
    return parser_fail(parser);
  }
  char name[SYMBOL_SIZE] = "";
  memcpy(name, parser->cursor, length);
  parser->cursor = end;
  PhysicalUnit symbol;
  if (!symbol_find(name, &symbol)) {
    return parser->error && error_input(parser->error, parser->origin, "unknown unit '%s'%s", name,
                                        symbol_hint(name).text);
  }
  const int power = parser_take_power(parser);
  unit_multiply(&parser->unit, &symbol, parser->side * power);
  return power != 0 || parser_fail(parser);
}

/* A power of ten multiplies the whole unit, as in "gf.cm2/cm x 10^-3", unless it follows the bar.
 */
static bool parser_take_decade(UnitParser *parser) {
  const bool divides = parser->cursor > parser->text && parser->cursor[-1] == '/';
  int decade;
  if (parser->symbol_count == MAX_SYMBOLS || !power_of_ten_take(&parser->cursor, &decade)) {
    return false;
  }
  parser->unit.decade += divides ? -decade : decade;
  parser->symbol_count++;
  return true;
}

static bool parser_step(UnitParser *parser) {
  const bool in_group = parser->group_side != 0;
  if (parser_take_decade(parser)) {
    return true;
  }
  if (utf8_skip(&parser->cursor, "/")) {
    parser->side = in_group ? -parser->group_side : -1;
    const char next = parser->cursor[strspn(parser->cursor, " ")];
    return !strchr("/)", next) || parser_fail(parser); /* strchr also finds the final NUL */
  }
  if (!in_group && utf8_skip(&parser->cursor, "(")) {
    parser->group_side = parser->side;
    return true;
  }
  if (in_group && utf8_skip(&parser->cursor, ")")) {
    parser->side = parser->group_side;
    parser->group_side = 0;
    return true;
  }
  return token_take(&parser->cursor, TIMES, COUNT_OF(TIMES)) || parser_take_symbol(parser);
}

bool unit_parse(PhysicalUnit *unit, const char *text, const Origin *origin, Error *error) {
  UnitParser parser = {
      .text = text, .cursor = text, .unit.factor = 1, .side = 1, .origin = origin, .error = error};
  bool ok = true;
  while (ok && *parser.cursor) {
    ok = parser_step(&parser);
  }
  *unit = parser.unit;
  const bool complete = parser.group_side == 0 && (parser.symbol_count > 0 || !text[0]);
  return ok && (complete || parser_fail(&parser));
}

UnitText unit_symbol_at(const char *text) {
  UnitText best = {""};
  for (const UnitSymbol *symbol = SYMBOLS; symbol < SYMBOLS + COUNT_OF(SYMBOLS); symbol++) {
    for (size_t i = 0; i < symbol_prefix_count(symbol); i++) {
      const char *rest = text;
      if (utf8_skip_nocase(&rest, PREFIXES[i].name) && utf8_skip_nocase(&rest, symbol->name) &&
          (size_t)(rest - text) > strlen(best.text)) {
        snprintf(best.text, sizeof best.text, "%s%s", PREFIXES[i].name, symbol->name);
      }
    }
  }
  return best;
}

bool unit_is_like(const PhysicalUnit *a, const PhysicalUnit *b) {
  return memcmp(a->power, b->power, sizeof a->power) == 0;
}

double unit_to_si(const PhysicalUnit *unit, double value) {
  const double scaled = value * unit->factor;
  return unit->decade < 0 ? scaled / pow(10, -unit->decade) : scaled * pow(10, unit->decade);
}
