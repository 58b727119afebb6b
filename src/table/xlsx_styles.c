#include "table/xlsx_styles.h"

#include <string.h>

#include "base/array.h"
#include "base/utf8.h"

enum { MAX_FORMATS = 1024 };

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

static void formats_read(const Element *styles, Shown formats[MAX_FORMATS]) {
  static const struct {
    int first, last;
    Shown shown;
  } BUILT_IN[] = {{9, 10, SHOWN_PERCENT},
                  {14, 22, SHOWN_DATE},
                  {27, 36, SHOWN_DATE},
                  {45, 47, SHOWN_DATE},
                  {50, 58, SHOWN_DATE}};
  for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++) {
    for (int id = BUILT_IN[i].first; id <= BUILT_IN[i].last; id++) {
      formats[id] = BUILT_IN[i].shown;
    }
  }
  for (const Element *format = element_child(element_child(styles, "numFmts"), "numFmt"); format;
       format = element_next(format)) {
    const size_t id = xml_index(element_attribute(format, "numFmtId"));
    if (id < MAX_FORMATS) {
      formats[id] = format_shows(element_attribute(format, "formatCode"));
    }
  }
}

bool styles_read(StyleList *list, const Element *styles, Error *error) {
  Shown formats[MAX_FORMATS] = {SHOWN_PLAIN};
  formats_read(styles, formats);
  for (const Element *style = element_child(element_child(styles, "cellXfs"), "xf"); style;
       style = element_next(style)) {
    const size_t id = xml_index(element_attribute(style, "numFmtId"));
    if (!LIST_ADD(*list, id < MAX_FORMATS ? formats[id] : SHOWN_PLAIN)) {
      return error_memory(error);
    }
  }
  return true;
}
