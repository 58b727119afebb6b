#include "io/table/number_formats.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/unit_factors.h"

/* Quoted text, an escaped character and a colour in brackets are only decoration. */
static FormatKind format_classify(const char *code) {
  for (; code && *code; code++) {
    if (*code == '"' || *code == '[') {
      code = strchr(code + 1, *code == '"' ? '"' : ']');
    } else if (strchr("\\_*", *code)) {
      code += code[1] != '\0';
    } else if (strchr("%dmyh", utf8_lower(*code))) {
      return *code == '%' ? FORMAT_PERCENT : FORMAT_DATE;
    }
    if (!code) {
      break;
    }
  }
  return FORMAT_PLAIN;
}

CellStyles styles_built_in(void) {
  static const struct {
    int first, last;
    FormatKind kinds;
  } BUILT_IN[] = {{9, 10, FORMAT_PERCENT},
                  {14, 22, FORMAT_DATE},
                  {27, 36, FORMAT_DATE},
                  {45, 47, FORMAT_DATE},
                  {50, 58, FORMAT_DATE}};
  CellStyles styles = {.formats = {FORMAT_PLAIN}};
  for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++) {
    for (int id = BUILT_IN[i].first; id <= BUILT_IN[i].last; id++) {
      styles.formats[id] = BUILT_IN[i].kinds;
    }
  }
  return styles;
}

/* Format 0 is always General, though a German Excel calls it Standard. */
void styles_define(CellStyles *styles, size_t format, const char *code) {
  if (format > 0 && format < STYLES_MAX_FORMATS) {
    styles->formats[format] = format_classify(code);
  }
}

bool styles_add(CellStyles *styles, size_t format, Error *error) {
  return LIST_ADD(styles->kinds,
                  format < STYLES_MAX_FORMATS ? styles->formats[format] : FORMAT_PLAIN) ||
         error_memory(error);
}

CellText styles_format(const CellStyles *styles, size_t style, double number) {
  const FormatKind kinds = style < styles->kinds.count ? styles->kinds.items[style] : FORMAT_PLAIN;
  CellText result = {CELL_DATE};
  if (kinds == FORMAT_PERCENT) {
    snprintf(result.text, sizeof result.text, "%s %%", number_text_full(PERCENT * number).text);
  } else if (kinds == FORMAT_PLAIN) {
    snprintf(result.text, sizeof result.text, "%s", number_text_full(number).text);
  }
  return result;
}
