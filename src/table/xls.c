/* Workbooks of Excel 97 to 2003, through FreeXL. */
#include <errno.h>
#include <freexl.h>
#include <string.h>

#include "base/number.h"
#include "table/book.h"

typedef struct {
  const void *handle; /* FreeXL's own type */
  const char *path;
  Error *error;
} Workbook;

static bool workbook_check(const Workbook *workbook, int status) {
  if (status == FREEXL_OK) {
    return true;
  }
  if (errno == ENOMEM) {
    return error_memory(workbook->error);
  }
  const Origin origin = origin_at(workbook->path, 0);
  return error_input(workbook->error, &origin, "%s; save it as .xlsx or CSV",
                     status == FREEXL_UNSUPPORTED_CHARSET
                         ? "its code page is unknown, or memory ran out"
                         : "the workbook is damaged, or has a password");
}

static bool cell_read(const Workbook *workbook, Cell cell, Table *table) {
  FreeXL_CellValue value;
  if (!workbook_check(workbook, freexl_get_cell_value(workbook->handle, (unsigned)cell.row,
                                                      (unsigned short)cell.column, &value))) {
    return false;
  }
  cell.is_number = value.type == FREEXL_CELL_INT || value.type == FREEXL_CELL_DOUBLE;
  if (cell.is_number) {
    const NumberText number = number_text_full(
        value.type == FREEXL_CELL_INT ? value.value.int_value : value.value.double_value);
    return table_add(table, cell, number.text, strlen(number.text), workbook->error);
  }
  const bool is_text = value.type == FREEXL_CELL_TEXT || value.type == FREEXL_CELL_SST_TEXT;
  const char *text = is_text ? value.value.text_value : CELL_DATE;
  return value.type == FREEXL_CELL_NULL || !text ||
         table_add(table, cell, text, strlen(text), workbook->error);
}

static bool sheet_read(const Workbook *workbook, unsigned short index, Book *book) {
  const char *name = NULL;
  unsigned rows = 0;
  unsigned short columns = 0;
  if (!workbook_check(workbook, freexl_get_worksheet_name(workbook->handle, index, &name)) ||
      !workbook_check(workbook, freexl_select_active_worksheet(workbook->handle, index)) ||
      !workbook_check(workbook, freexl_worksheet_dimensions(workbook->handle, &rows, &columns))) {
    return false;
  }
  Table *table = book_add(book, workbook->path, name ? name : "", workbook->error);
  bool ok = table != NULL;
  for (unsigned row = 0; ok && columns > 0 && row < rows; row++) {
    for (int column = 0; ok && column < columns; column++) {
      ok = cell_read(workbook, (Cell){.row = (int)row, .column = column}, table);
    }
  }
  return ok;
}

bool book_read_xls(Book *book, const char *path, Error *error) {
  Workbook workbook = {.path = path, .error = error};
  unsigned count = 0;
  errno = 0;
  bool ok =
      workbook_check(&workbook, freexl_open(path, &workbook.handle)) &&
      workbook_check(&workbook, freexl_get_info(workbook.handle, FREEXL_BIFF_SHEET_COUNT, &count));
  for (unsigned index = 0; ok && index < count; index++) {
    ok = sheet_read(&workbook, (unsigned short)index, book);
  }
  freexl_close(workbook.handle);
  return ok;
}
