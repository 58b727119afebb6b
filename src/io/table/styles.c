#include "io/table/styles.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/measures.h"
#include "base/number.h"

/* Quoted text, an escaped character and a colour in brackets are only decoration. */
static Shown format_shows(const char *code) {
  for (; code && *code; code++) {
    if (*code == '"' || *code == '[') {
      code = strchr(code + 1, *code == '"' ? '"' : ']');
    } else if (strchr("\\_*", *code)) {
      code += code[1] != '\0';
    } else if (strchr("%dmyh", utf8_lower(*code))) {
      return *code == '%' ? SHOWN_PERCENT : SHOWN_DATE;
    }
    if (!code) {
      break;
    }
  }
  return SHOWN_PLAIN;
}

Styles styles_built_in(void) {
  static const struct {
    int first, last;
    Shown shown;
  } BUILT_IN[] = {{9, 10, SHOWN_PERCENT},
                  {14, 22, SHOWN_DATE},
                  {27, 36, SHOWN_DATE},
                  {45, 47, SHOWN_DATE},
                  {50, 58, SHOWN_DATE}};
  Styles styles = {.formats = {SHOWN_PLAIN}};
  for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++) {
    for (int id = BUILT_IN[i].first; id <= BUILT_IN[i].last; id++) {
      styles.formats[id] = BUILT_IN[i].shown;
    }
  }
  return styles;
}

/* Format 0 is always General, though a German Excel calls it Standard. */
void styles_define(Styles *styles, size_t format, const char *code) {
  if (format > 0 && format < STYLES_MAX_FORMATS) {
    styles->formats[format] = format_shows(code);
  }
}

bool styles_add(Styles *styles, size_t format, Error *error) {
  return LIST_ADD(styles->shown,
                  format < STYLES_MAX_FORMATS ? styles->formats[format] : SHOWN_PLAIN) ||
         error_memory(error);
}

CellText styles_show(const Styles *styles, size_t style, double number) {
  const Shown shown = style < styles->shown.count ? styles->shown.items[style] : SHOWN_PLAIN;
  CellText result = {CELL_DATE};
  if (shown == SHOWN_PERCENT) {
    snprintf(result.text, sizeof result.text, "%s %%", number_text_full(PERCENT * number).text);
  } else if (shown == SHOWN_PLAIN) {
    snprintf(result.text, sizeof result.text, "%s", number_text_full(number).text);
  }
  return result;
}
