/* Excel workbooks in Office Open XML (ECMA-376, part 1, section 18). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/table/book.h"
#include "io/table/styles.h"
#include "io/table/xml.h"

enum { LETTERS = 26, MAX_ROWS = 1048576, MAX_COLUMNS = 16384 };

typedef struct {
  Package package;
  Element *root, *links, *shared, *style_sheet;
  LIST(char *) strings; /* which cells refer to by number */
  Styles styles;
} Workbook;

static bool styles_read(Styles *styles, const Element *root, Error *error) {
  for (const Element *format = element_child(element_child(root, "numFmts"), "numFmt"); format;
       format = element_next(format)) {
    styles_define(styles, xml_index(element_attribute(format, "numFmtId")),
                  element_attribute(format, "formatCode"));
  }
  bool ok = true;
  for (const Element *style = element_child(element_child(root, "cellXfs"), "xf"); ok && style;
       style = element_next(style)) {
    ok = styles_add(styles, xml_index(element_attribute(style, "numFmtId")), error);
  }
  return ok;
}

static const char *child_text(const Element *element, const char *name) {
  const Element *child = element_child(element, name);
  return child && child->text ? child->text : "";
}

/* A string comes in runs where its style changes, as for a raised 2. */
static void string_join(const Element *string, char text[CELL_MAX_TEXT]) {
  size_t length = (size_t)snprintf(text, CELL_MAX_TEXT, "%s", child_text(string, "t"));
  for (const Element *run = element_child(string, "r"); run && length < CELL_MAX_TEXT;
       run = element_next(run)) {
    length += (size_t)snprintf(text + length, CELL_MAX_TEXT - length, "%s", child_text(run, "t"));
  }
}

static bool strings_index(Workbook *workbook) {
  for (const Element *string = element_child(workbook->shared, "si"); string;
       string = element_next(string)) {
    char text[CELL_MAX_TEXT];
    string_join(string, text);
    char *copy = strdup(text);
    if (!copy || !LIST_ADD(workbook->strings, copy)) {
      free(copy);
      return error_memory(workbook->package.error);
    }
  }
  return true;
}

static void number_show(const Workbook *workbook, const Element *cell, char text[CELL_MAX_TEXT]) {
  const size_t style = xml_index(element_attribute(cell, "s"));
  const char *stored = child_text(cell, "v");
  double number;
  if (!number_scan(&stored, &number)) {
    snprintf(text, CELL_MAX_TEXT, "%s",
             element_child(cell, "f") ? "a formula without its result" : "");
  } else {
    snprintf(text, CELL_MAX_TEXT, "%s", styles_show(&workbook->styles, style, number).text);
  }
}

static bool cell_read(Workbook *workbook, const Element *element, Cell cell, Table *table) {
  const char *type = element_attribute(element, "t");
  char text[CELL_MAX_TEXT];
  cell.is_number = !type || strcmp(type, "n") == 0;
  if (cell.is_number) {
    number_show(workbook, element, text);
  } else if (strcmp(type, "s") == 0) {
    const size_t index = xml_index(child_text(element, "v"));
    if (index >= workbook->strings.count) {
      return package_fail(&workbook->package, "the workbook is damaged: a cell's text is missing");
    }
    snprintf(text, sizeof text, "%s", workbook->strings.items[index]);
    if (!package_charge(&workbook->package, strlen(text))) {
      return false;
    }
  } else if (strcmp(type, "inlineStr") == 0) {
    string_join(element_child(element, "is"), text);
  } else {
    snprintf(text, sizeof text, "%s",
             strcmp(type, "b") == 0 ? CELL_TRUTH : child_text(element, "v"));
  }
  return table_add(table, cell, text, strlen(text), workbook->package.error);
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
static bool rows_read(Workbook *workbook, const Element *sheet, Table *table) {
  size_t row = 0;
  for (const Element *cells = element_child(element_child(sheet, "sheetData"), "row"); cells;
       cells = element_next(cells)) {
    const char *number = element_attribute(cells, "r");
    row = number ? xml_index(number) : row + 1;
    size_t column = 0;
    for (const Element *cell = element_child(cells, "c"); cell; cell = element_next(cell)) {
      const char *reference = element_attribute(cell, "r");
      column = reference ? column_parse(reference) : column + 1;
      if (row < 1 || row > MAX_ROWS || column < 1 || column > MAX_COLUMNS) {
        return package_fail(&workbook->package,
                            "the workbook is damaged: a cell lies outside its sheet");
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

static bool part_read(Workbook *workbook, const char *name, Element **root) {
  return package_charge_part(&workbook->package, name) && xml_read(root, &workbook->package, name);
}

static Label sheet_part(const Workbook *workbook, const Element *entry) {
  const char *target = link_target(workbook, element_attribute(entry, "id"));
  return label_of("%s%s", *target == '/' ? "" : "xl/", target + (*target == '/'));
}

/* The first visible sheet from `entry` on, or NULL. */
static const Element *sheet_visible(const Element *entry) {
  for (; entry; entry = element_next(entry)) {
    const char *state = element_attribute(entry, "state");
    if (!state || strcmp(state, "visible") == 0) {
      break;
    }
  }
  return entry;
}

/* Before any is unpacked, so that too much is refused at once. */
static bool sheets_charge(Workbook *workbook, const Element *first) {
  size_t count = 0;
  for (const Element *entry = first; entry; entry = sheet_visible(element_next(entry))) {
    if (++count > BOOK_MAX_SHEETS) {
      return package_fail(&workbook->package,
                          label_of("over the limit of %d sheets", BOOK_MAX_SHEETS).text);
    }
    if (!package_charge_part(&workbook->package, sheet_part(workbook, entry).text)) {
      return false;
    }
  }
  return true;
}

static bool sheet_read(Workbook *workbook, const Element *entry, Book *book) {
  const char *name = element_attribute(entry, "name");
  Element *sheet = NULL;
  Table *table = book_add(book, workbook->package.path, name ? name : "", workbook->package.error);
  const bool ok =
      table && xml_read(&sheet, &workbook->package, sheet_part(workbook, entry).text) &&
      (sheet ? rows_read(workbook, sheet, table)
             : package_fail(&workbook->package, "the workbook is damaged: a sheet is missing"));
  xml_free(sheet);
  return ok;
}

static bool sheets_read(Workbook *workbook, Book *book) {
  if (!workbook->root) {
    return package_fail(&workbook->package,
                        "this archive is not an Excel workbook; save it as .xlsx or CSV");
  }
  const Element *entry =
      sheet_visible(element_child(element_child(workbook->root, "sheets"), "sheet"));
  bool ok = sheets_charge(workbook, entry);
  for (; ok && entry; entry = sheet_visible(element_next(entry))) {
    ok = sheet_read(workbook, entry, book);
  }
  return ok;
}

static void workbook_close(Workbook *workbook) {
  for (size_t i = 0; i < workbook->strings.count; i++) {
    free(workbook->strings.items[i]);
  }
  free(workbook->strings.items);
  free(workbook->styles.shown.items);
  xml_free(workbook->root);
  xml_free(workbook->links);
  xml_free(workbook->shared);
  xml_free(workbook->style_sheet);
  package_close(&workbook->package);
}

bool book_read_xlsx(Book *book, const char *path, Error *error) {
  Workbook workbook = {.styles = styles_built_in()};
  const bool ok =
      package_open(&workbook.package, path, error) &&
      part_read(&workbook, "xl/workbook.xml", &workbook.root) &&
      part_read(&workbook, "xl/_rels/workbook.xml.rels", &workbook.links) &&
      part_read(&workbook, "xl/sharedStrings.xml", &workbook.shared) &&
      part_read(&workbook, "xl/styles.xml", &workbook.style_sheet) && strings_index(&workbook) &&
      styles_read(&workbook.styles, workbook.style_sheet, error) && sheets_read(&workbook, book);
  workbook_close(&workbook);
  return ok;
}
