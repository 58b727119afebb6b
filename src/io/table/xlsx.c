/* Excel workbooks in Office Open XML (ECMA-376, part 1, section 18). */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/scalar.h"
#include "io/table/number_formats.h"
#include "io/table/workbook.h"
#include "io/table/xml.h"

enum { LETTERS = 26, MAX_ROWS = 1048576, MAX_COLUMNS = 16384 };

typedef struct {
  ZipPackage package;
  XmlElement *root, *relationships, *shared, *style_sheet;
  LIST(char *) strings; /* which cells refer to by number */
  CellStyles styles;
  bool calculated; /* by a spreadsheet program, so that the results of formulas are real */
} XlsxReader;

static bool styles_read(CellStyles *styles, const XmlElement *root, Error *error) {
  for (const XmlElement *format = element_child(element_child(root, "numFmts"), "numFmt"); format;
       format = element_next(format)) {
    styles_define(styles, xml_index(element_attribute(format, "numFmtId")),
                  element_attribute(format, "formatCode"));
  }
  bool ok = true;
  for (const XmlElement *style = element_child(element_child(root, "cellXfs"), "xf"); ok && style;
       style = element_next(style)) {
    ok = styles_add(styles, xml_index(element_attribute(style, "numFmtId")), error);
  }
  return ok;
}

static const char *child_text(const XmlElement *element, const char *name) {
  const XmlElement *child = element_child(element, name);
  return child && child->text ? child->text : "";
}

/* "_x000D_" stands for a carriage return, which XML would not keep. Only ASCII is ever escaped. */
static void string_unescape(char *text) {
  enum { DIGITS = 4, LENGTH = DIGITS + 3, HEXADECIMAL = 16 };
  for (char *at = text; (at = strstr(at, "_x00")); at++) {
    const bool escaped =
        strspn(at + 2, "0123456789ABCDEFabcdef") == DIGITS && at[LENGTH - 1] == '_';
    const long code = escaped ? strtol(at + 2, NULL, HEXADECIMAL) : 0;
    if (code > 0 && code <= SCHAR_MAX) {
      *at = (char)code;
      memmove(at + 1, at + LENGTH, strlen(at + LENGTH) + 1);
    }
  }
}

/* A string comes in runs where its style changes, as for a raised 2. */
static void string_join(const XmlElement *string, char text[CELL_MAX_TEXT]) {
  size_t length = (size_t)snprintf(text, CELL_MAX_TEXT, "%s", child_text(string, "t"));
  for (const XmlElement *run = element_child(string, "r"); run && length < CELL_MAX_TEXT;
       run = element_next(run)) {
    length += (size_t)snprintf(text + length, CELL_MAX_TEXT - length, "%s", child_text(run, "t"));
  }
  string_unescape(text);
}

static bool strings_index(XlsxReader *xlsx) {
  for (const XmlElement *string = element_child(xlsx->shared, "si"); string;
       string = element_next(string)) {
    char text[CELL_MAX_TEXT];
    string_join(string, text);
    char *copy = strdup(text);
    if (!copy || !LIST_ADD(xlsx->strings, copy)) {
      free(copy);
      return error_memory(xlsx->package.error);
    }
  }
  return true;
}

static bool attribute_is(const XmlElement *element, const char *name, bool value) {
  const char *text = element_attribute(element, name);
  return text &&
         (strcmp(text, value ? "1" : "0") == 0 || strcmp(text, value ? "true" : "false") == 0);
}

/* A library that writes formulas cannot work them out, and asks for that to be done on loading. */
static bool workbook_is_calculated(const XmlElement *root) {
  const XmlElement *settings = element_child(root, "calcPr");
  return settings && !attribute_is(settings, "fullCalcOnLoad", true) &&
         !attribute_is(settings, "forceFullCalc", true) &&
         !attribute_is(settings, "calcCompleted", false);
}

/* Such a library leaves the result out, or puts a zero or an empty text in its place. */
static bool result_is_missing(const XlsxReader *xlsx, const XmlElement *cell, bool is_number) {
  const char *stored = child_text(cell, "v");
  double number = 0;
  if (!element_child(cell, "f") || element_child(cell, "is")) {
    return false;
  }
  if (!element_child(cell, "v") || (is_number && !*stored)) {
    return true;
  }
  return !xlsx->calculated &&
         (!*stored || (is_number && number_scan(&stored, &number) && number == 0));
}

static bool cell_read(XlsxReader *xlsx, const XmlElement *element, TableCell cell, Table *table) {
  const char *type = element_attribute(element, "t");
  char text[CELL_MAX_TEXT];
  cell.is_number = !type || strcmp(type, "n") == 0;
  if (result_is_missing(xlsx, element, cell.is_number)) {
    snprintf(text, sizeof text, CELL_UNCALCULATED);
  } else if (cell.is_number) {
    const size_t style = xml_index(element_attribute(element, "s"));
    const char *stored = child_text(element, "v");
    double number;
    snprintf(text, sizeof text, "%s",
             number_scan(&stored, &number) ? styles_format(&xlsx->styles, style, number).text
                                           : stored);
  } else if (strcmp(type, "s") == 0) {
    const size_t index = xml_index(child_text(element, "v"));
    if (index >= xlsx->strings.count) {
      return package_fail(&xlsx->package, "the workbook is damaged: a cell's text is missing");
    }
    snprintf(text, sizeof text, "%s", xlsx->strings.items[index]);
    if (!package_count_bytes(&xlsx->package, strlen(text))) {
      return false;
    }
  } else if (strcmp(type, "inlineStr") == 0) {
    string_join(element_child(element, "is"), text);
  } else {
    snprintf(text, sizeof text, "%s",
             strcmp(type, "b") == 0 ? CELL_BOOLEAN : child_text(element, "v"));
  }
  return table_add(table, cell, text, strlen(text), xlsx->package.error);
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
static bool rows_read(XlsxReader *xlsx, const XmlElement *sheet, Table *table) {
  size_t row = 0;
  for (const XmlElement *cells = element_child(element_child(sheet, "sheetData"), "row"); cells;
       cells = element_next(cells)) {
    const char *number = element_attribute(cells, "r");
    row = number ? xml_index(number) : row + 1;
    size_t column = 0;
    for (const XmlElement *cell = element_child(cells, "c"); cell; cell = element_next(cell)) {
      const char *reference = element_attribute(cell, "r");
      column = reference ? column_parse(reference) : column + 1;
      if (row < 1 || row > MAX_ROWS || column < 1 || column > MAX_COLUMNS) {
        return package_fail(&xlsx->package,
                            "the workbook is damaged: a cell lies outside its sheet");
      }
      if (!cell_read(xlsx, cell, (TableCell){.row = (int)row - 1, .column = (int)column - 1},
                     table)) {
        return false;
      }
    }
  }
  return true;
}

/* From 0; -1 if it is not a reference. */
static int row_parse(const char *reference) {
  return (int)MIN(xml_index(reference + strcspn(reference, "0123456789:")), MAX_ROWS) - 1;
}

static bool merges_read(const XmlElement *sheet, Table *table, Error *error) {
  LIST(CellRange) ranges = {0};
  bool ok = true;
  for (const XmlElement *merge = element_child(element_child(sheet, "mergeCells"), "mergeCell");
       ok && merge; merge = element_next(merge)) {
    const char *first = element_attribute(merge, "ref"), *colon = first ? strchr(first, ':') : NULL;
    ok = !colon ||
         LIST_ADD(ranges, (CellRange){row_parse(first), (int)column_parse(first) - 1,
                                      row_parse(colon + 1), (int)column_parse(colon + 1) - 1});
  }
  ok = ok ? table_merge(table, ranges.items, ranges.count, error) : error_memory(error);
  free(ranges.items);
  return ok;
}

static const char *relationship_target(const XlsxReader *xlsx, const char *id) {
  for (const XmlElement *link = element_child(xlsx->relationships, "Relationship"); id && link;
       link = element_next(link)) {
    const char *link_id = element_attribute(link, "Id"),
               *target = element_attribute(link, "Target");
    if (link_id && target && strcmp(link_id, id) == 0) {
      return target;
    }
  }
  return "";
}

static bool part_read(XlsxReader *xlsx, const char *name, XmlElement **root) {
  return package_count_part(&xlsx->package, name) && xml_read(root, &xlsx->package, name);
}

static Label sheet_part(const XlsxReader *xlsx, const XmlElement *entry) {
  const char *target = relationship_target(xlsx, element_attribute(entry, "id"));
  return label_of("%s%s", *target == '/' ? "" : "xl/", target + (*target == '/'));
}

/* The first visible sheet from `entry` on, or NULL. */
static const XmlElement *sheet_visible(const XmlElement *entry) {
  for (; entry; entry = element_next(entry)) {
    const char *state = element_attribute(entry, "state");
    if (!state || strcmp(state, "visible") == 0) {
      break;
    }
  }
  return entry;
}

/* Before any is unpacked, so that too much is refused at once. */
static bool sheets_count_bytes(XlsxReader *xlsx, const XmlElement *first) {
  size_t count = 0;
  for (const XmlElement *entry = first; entry; entry = sheet_visible(element_next(entry))) {
    if (++count > WORKBOOK_MAX_SHEETS) {
      return package_fail(&xlsx->package,
                          label_of("over the limit of %d sheets", WORKBOOK_MAX_SHEETS).text);
    }
    if (!package_count_part(&xlsx->package, sheet_part(xlsx, entry).text)) {
      return false;
    }
  }
  return true;
}

static bool sheet_read(XlsxReader *xlsx, const XmlElement *entry, Workbook *book) {
  const char *name = element_attribute(entry, "name");
  XmlElement *sheet = NULL;
  Table *table = workbook_add(book, xlsx->package.path, name ? name : "", xlsx->package.error);
  const bool ok =
      table && xml_read(&sheet, &xlsx->package, sheet_part(xlsx, entry).text) &&
      (sheet ? rows_read(xlsx, sheet, table) && merges_read(sheet, table, xlsx->package.error)
             : package_fail(&xlsx->package, "the workbook is damaged: a sheet is missing"));
  xml_free(sheet);
  return ok;
}

static bool sheets_read(XlsxReader *xlsx, Workbook *book) {
  if (!xlsx->root) {
    return package_fail(&xlsx->package,
                        "this archive is not an Excel workbook; save it as .xlsx or CSV");
  }
  xlsx->calculated = workbook_is_calculated(xlsx->root);
  const XmlElement *entry =
      sheet_visible(element_child(element_child(xlsx->root, "sheets"), "sheet"));
  bool ok = sheets_count_bytes(xlsx, entry);
  for (; ok && entry; entry = sheet_visible(element_next(entry))) {
    ok = sheet_read(xlsx, entry, book);
  }
  return ok;
}

static void xlsx_close(XlsxReader *xlsx) {
  for (size_t i = 0; i < xlsx->strings.count; i++) {
    free(xlsx->strings.items[i]);
  }
  free(xlsx->strings.items);
  free(xlsx->styles.kinds.items);
  xml_free(xlsx->root);
  xml_free(xlsx->relationships);
  xml_free(xlsx->shared);
  xml_free(xlsx->style_sheet);
  package_close(&xlsx->package);
}

bool workbook_read_xlsx(Workbook *book, const char *path, Error *error) {
  XlsxReader xlsx = {.styles = styles_built_in()};
  const bool ok = package_open(&xlsx.package, path, error) &&
                  part_read(&xlsx, "xl/workbook.xml", &xlsx.root) &&
                  part_read(&xlsx, "xl/_rels/workbook.xml.rels", &xlsx.relationships) &&
                  part_read(&xlsx, "xl/sharedStrings.xml", &xlsx.shared) &&
                  part_read(&xlsx, "xl/styles.xml", &xlsx.style_sheet) && strings_index(&xlsx) &&
                  styles_read(&xlsx.styles, xlsx.style_sheet, error) && sheets_read(&xlsx, book);
  xlsx_close(&xlsx);
  return ok;
}
