/* Excel workbooks in Office Open XML (ECMA-376, part 1, section 18). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "table/book.h"
#include "table/xml.h"

enum { DECIMAL = 10, LETTERS = 26, MAX_ROWS = 1048576, MAX_COLUMNS = 16384, MAX_SHEETS = 256 };
enum { TEXT_SIZE = 512, MAX_FORMATS = 1024 };

/* What a number format makes of the stored number. */
typedef enum { SHOWN_PLAIN, SHOWN_PERCENT, SHOWN_DATE } Shown;

typedef struct {
  unzFile archive;
  const char *path;
  Element *root, *links, *shared, *styles;
  LIST(const Element *) strings; /* which cells refer to by number */
  LIST(Shown) shown;             /* for each style, likewise */
  Error *error;
} Workbook;

static bool workbook_fail(const Workbook *workbook, const char *cause) {
  const Origin origin = origin_at(workbook->path, 0);
  return error_input(workbook->error, &origin, "%s", cause);
}

static size_t index_parse(const char *text) {
  return text ? strtoul(text, NULL, DECIMAL) : 0;
}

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
    const size_t id = index_parse(element_attribute(format, "numFmtId"));
    if (id < MAX_FORMATS) {
      formats[id] = format_shows(element_attribute(format, "formatCode"));
    }
  }
}

static bool styles_index(Workbook *workbook) {
  Shown formats[MAX_FORMATS] = {SHOWN_PLAIN};
  formats_read(workbook->styles, formats);
  for (const Element *style = element_child(element_child(workbook->styles, "cellXfs"), "xf");
       style; style = element_next(style)) {
    const size_t id = index_parse(element_attribute(style, "numFmtId"));
    if (!LIST_ADD(workbook->shown, id < MAX_FORMATS ? formats[id] : SHOWN_PLAIN)) {
      return error_memory(workbook->error);
    }
  }
  return true;
}

static bool strings_index(Workbook *workbook) {
  for (const Element *string = element_child(workbook->shared, "si"); string;
       string = element_next(string)) {
    if (!LIST_ADD(workbook->strings, string)) {
      return error_memory(workbook->error);
    }
  }
  return true;
}

static const char *child_text(const Element *element, const char *name) {
  const Element *child = element_child(element, name);
  return child && child->text ? child->text : "";
}

/* A string comes in runs where its style changes, as for a raised 2. */
static void string_join(const Element *string, char text[TEXT_SIZE]) {
  size_t length = (size_t)snprintf(text, TEXT_SIZE, "%s", child_text(string, "t"));
  for (const Element *run = element_child(string, "r"); run && length < TEXT_SIZE;
       run = element_next(run)) {
    length += (size_t)snprintf(text + length, TEXT_SIZE - length, "%s", child_text(run, "t"));
  }
}

static void number_show(const Workbook *workbook, const Element *cell, char text[TEXT_SIZE]) {
  const size_t style = index_parse(element_attribute(cell, "s"));
  const Shown shown = style < workbook->shown.count ? workbook->shown.items[style] : SHOWN_PLAIN;
  const char *stored = child_text(cell, "v");
  double number;
  if (!number_scan(&stored, &number)) {
    snprintf(text, TEXT_SIZE, "%s", element_child(cell, "f") ? "a formula without its result" : "");
  } else if (shown == SHOWN_DATE) {
    snprintf(text, TEXT_SIZE, "%s", CELL_DATE);
  } else if (shown == SHOWN_PERCENT) {
    snprintf(text, TEXT_SIZE, "%s %%", number_text_full(100 * number).text);
  } else {
    snprintf(text, TEXT_SIZE, "%s", number_text_full(number).text);
  }
}

static bool cell_read(const Workbook *workbook, const Element *element, Cell cell, Table *table) {
  const char *type = element_attribute(element, "t");
  char text[TEXT_SIZE];
  cell.is_number = !type || strcmp(type, "n") == 0;
  if (cell.is_number) {
    number_show(workbook, element, text);
  } else if (strcmp(type, "s") == 0) {
    const size_t index = index_parse(child_text(element, "v"));
    if (index >= workbook->strings.count) {
      return workbook_fail(workbook, "the workbook is damaged: a cell's text is missing");
    }
    string_join(workbook->strings.items[index], text);
  } else if (strcmp(type, "inlineStr") == 0) {
    string_join(element_child(element, "is"), text);
  } else {
    snprintf(text, sizeof text, "%s",
             strcmp(type, "b") == 0 ? "true or false" : child_text(element, "v"));
  }
  return table_add(table, cell, text, strlen(text), workbook->error);
}

/* Of a reference such as "AB7", from 1. */
static size_t column_parse(const char *reference) {
  size_t column = 0;
  for (; utf8_is_letter(*reference) && column <= MAX_COLUMNS; reference++) {
    column = column * LETTERS + (size_t)(utf8_lower(*reference) - 'a' + 1);
  }
  return column;
}

/* A row or a cell that does not say where it is follows the one before. */
static bool rows_read(const Workbook *workbook, const Element *sheet, Table *table) {
  size_t row = 0;
  for (const Element *cells = element_child(element_child(sheet, "sheetData"), "row"); cells;
       cells = element_next(cells)) {
    const char *number = element_attribute(cells, "r");
    row = number ? index_parse(number) : row + 1;
    size_t column = 0;
    for (const Element *cell = element_child(cells, "c"); cell; cell = element_next(cell)) {
      const char *reference = element_attribute(cell, "r");
      column = reference ? column_parse(reference) : column + 1;
      if (row < 1 || row > MAX_ROWS || column < 1 || column > MAX_COLUMNS) {
        return workbook_fail(workbook, "the workbook is damaged: a cell lies outside its sheet");
      }
      if (!cell_read(workbook, cell, (Cell){.row = (int)row - 1, .column = (int)column - 1},
                     table)) {
        return false;
      }
    }
  }
  return true;
}

static const char *link_target(const Workbook *workbook, const char *id) {
  for (const Element *link = element_child(workbook->links, "Relationship"); id && link;
       link = element_next(link)) {
    const char *link_id = element_attribute(link, "Id"),
               *target = element_attribute(link, "Target");
    if (link_id && target && strcmp(link_id, id) == 0) {
      return target;
    }
  }
  return "";
}

static bool part_read(const Workbook *workbook, const char *part, Element **root) {
  return xml_read(root, workbook->archive, part, workbook->path, workbook->error);
}

static bool sheet_read(const Workbook *workbook, const Element *entry, Book *book) {
  const char *target = link_target(workbook, element_attribute(entry, "id"));
  const char *name = element_attribute(entry, "name");
  char part[TEXT_SIZE];
  snprintf(part, sizeof part, "%s%s", *target == '/' ? "" : "xl/", target + (*target == '/'));
  Element *sheet = NULL;
  Table *table = book_add(book, workbook->path, name ? name : "", workbook->error);
  const bool ok = table && part_read(workbook, part, &sheet) &&
                  (sheet ? rows_read(workbook, sheet, table)
                         : workbook_fail(workbook, "the workbook is damaged: a sheet is missing"));
  xml_free(sheet);
  return ok;
}

static bool sheets_read(const Workbook *workbook, Book *book) {
  if (!workbook->root) {
    return workbook_fail(workbook,
                         "this archive is not an Excel workbook; save it as .xlsx or CSV");
  }
  for (const Element *entry = element_child(element_child(workbook->root, "sheets"), "sheet");
       entry; entry = element_next(entry)) {
    const char *state = element_attribute(entry, "state");
    if (book->count == MAX_SHEETS) {
      return workbook_fail(workbook, "the workbook has too many sheets");
    }
    if ((!state || strcmp(state, "visible") == 0) && !sheet_read(workbook, entry, book)) {
      return false;
    }
  }
  return true;
}

bool book_read_xlsx(Book *book, const char *path, Error *error) {
  Workbook workbook = {.archive = unzOpen64(path), .path = path, .error = error};
  if (!workbook.archive) {
    return workbook_fail(&workbook, "the workbook is damaged or cut short");
  }
  const bool ok = part_read(&workbook, "xl/workbook.xml", &workbook.root) &&
                  part_read(&workbook, "xl/_rels/workbook.xml.rels", &workbook.links) &&
                  part_read(&workbook, "xl/sharedStrings.xml", &workbook.shared) &&
                  part_read(&workbook, "xl/styles.xml", &workbook.styles) &&
                  strings_index(&workbook) && styles_index(&workbook) &&
                  sheets_read(&workbook, book);
  free(workbook.strings.items);
  free(workbook.shown.items);
  xml_free(workbook.root);
  xml_free(workbook.links);
  xml_free(workbook.shared);
  xml_free(workbook.styles);
  unzClose(workbook.archive);
  return ok;
}
