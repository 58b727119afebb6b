/* Workbooks of Excel 5 to 2003. FreeXL is not used, since a damaged one makes it crash. */
#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/scalar.h"
#include "base/unit_factors.h"
#include "io/table/biff.h"
#include "io/table/number_formats.h"
#include "io/table/ole_compound_file.h"
#include "io/table/workbook.h"

enum { VERSION_8 = 0x600, WESTERN = 1252, MAC_ROMAN = 10000, LEAST_WINDOWS_PAGE = 437 };
enum { TEXT_OVERHEAD = 32 }; /* bytes that it takes to keep one */

static const char DAMAGED[] = "the workbook is damaged or cut short";

typedef struct {
  Bytes stream;
  Biff biff;
  LIST(char *) strings; /* which cells refer to by number */
  CellStyles styles;
  LIST(size_t) sheet_offsets; /* in the stream, for each table of the book */
  size_t bytes_used;          /* bytes of strings and cells */
  const char *path;
  Error *error;
} XlsReader;

static bool xls_fail(const XlsReader *xls, const char *cause) {
  return error_in_file(xls->error, xls->path, 0, "%s", cause);
}

/* A copy, which counts towards the limit of the whole workbook. NULL on failure. */
static char *xls_keep_text(XlsReader *xls, const char *text) {
  xls->bytes_used += strlen(text) + TEXT_OVERHEAD;
  if (xls->bytes_used > (size_t)COMPOUND_MAX_MEBIBYTES * MEBIBYTE) {
    xls_fail(xls,
             label_of("it unpacks to more than the limit of %d MiB", COMPOUND_MAX_MEBIBYTES).text);
    return NULL;
  }
  char *copy = strdup(text);
  if (!copy) {
    error_memory(xls->error);
  }
  return copy;
}

/* ---- The globals substream ---- */

/* Replaces the converter. iconv does not say when it was memory that it lacked. */
static bool encoding_choose(XlsReader *xls, const char *name) {
  iconv_t converter = iconv_open("UTF-8", name);
  if ((intptr_t)converter == -1) {
    return xls_fail(xls, label_of("its encoding %s is unknown, or memory ran out", name).text);
  }
  if (xls->biff.converter) {
    iconv_close(xls->biff.converter);
  }
  xls->biff.converter = converter;
  return true;
}

static bool code_page_choose(XlsReader *xls, int page) {
  const bool is_windows = page >= LEAST_WINDOWS_PAGE && page < MAC_ROMAN;
  return encoding_choose(xls, xls->biff.unicode ? "UTF-16LE"
                              : page == MAC_ROMAN
                                  ? "MACINTOSH"
                                  : label_of("CP%d", is_windows ? page : WESTERN).text);
}

static bool strings_read(XlsReader *xls) {
  Biff *biff = &xls->biff;
  bytes_cut(&biff->data, sizeof(uint32_t)); /* how often they are used */
  for (size_t left = bytes_take(&biff->data, sizeof(uint32_t)); left > 0 && biff_has_more(biff);
       left--) {
    char *text = xls_keep_text(xls, biff_take_string(biff, 2).text);
    if (!text) {
      return false;
    }
    if (!LIST_ADD(xls->strings, text)) {
      free(text);
      return error_memory(xls->error);
    }
  }
  return true;
}

/* Charts and macros are passed over. */
static bool sheet_declare(XlsReader *xls, Workbook *book) {
  Biff *biff = &xls->biff;
  const size_t offset = bytes_take(&biff->data, sizeof(uint32_t));
  bytes_cut(&biff->data, 1); /* whether it is hidden */
  if (bytes_take(&biff->data, 1) != 0) {
    return true;
  }
  if (book->count == WORKBOOK_MAX_SHEETS) {
    return xls_fail(xls, label_of("over the limit of %d sheets", WORKBOOK_MAX_SHEETS).text);
  }
  return workbook_add(book, xls->path, biff_take_string(biff, 1).text, xls->error) &&
         (LIST_ADD(xls->sheet_offsets, offset) || error_memory(xls->error));
}

static bool global_read(XlsReader *xls, Workbook *book) {
  Biff *biff = &xls->biff;
  switch (biff->kind) {
  case BIFF_FILEPASS:
    return xls_fail(xls, "the workbook has a password; save it without one");
  case BIFF_CODEPAGE:
    return code_page_choose(xls, (int)bytes_take(&biff->data, 2));
  case BIFF_FORMAT: {
    const size_t id = bytes_take(&biff->data, 2);
    styles_define(&xls->styles, id, biff_take_string(biff, biff->unicode ? 2 : 1).text);
    return true;
  }
  case BIFF_XF:
    return styles_add(&xls->styles, bytes_at(biff->data, 2, 2), xls->error);
  case BIFF_BOUNDSHEET:
    return sheet_declare(xls, book);
  case BIFF_SST:
    return strings_read(xls);
  default:
    return true;
  }
}

static bool globals_read(XlsReader *xls, Workbook *book) {
  Biff *biff = &xls->biff;
  biff->rest = xls->stream;
  if (!biff_next(biff) || biff->kind != BIFF_BOF) {
    return xls_fail(xls, "the workbook is damaged, or has a password; save it as .xlsx or CSV");
  }
  biff->unicode = bytes_take(&biff->data, 2) == VERSION_8;
  bool ok = code_page_choose(xls, WESTERN);
  while (ok && biff->kind != BIFF_EOF) {
    ok = biff_next(biff) ? global_read(xls, book) : xls_fail(xls, DAMAGED);
  }
  return ok;
}

/* ---- The sheet substreams ---- */

/* A formula's result is a number, unless its last two bytes are all ones. */
enum { AT_RESULT_MARK = 6, NOT_A_NUMBER = 0xFFFF, AT_RESULT_VALUE = 2, NOT_AVAILABLE = 0x2A };
enum { RESULT_TEXT, RESULT_BOOLEAN, RESULT_ERROR, RESULT_EMPTY };
enum { AT_FLAGS = 8, CALCULATE_ON_LOAD = 2, AT_TOKENS = 16, TOKEN_SHARED = 1, TOKEN_TEXT = 0x17 };
enum { STYLED_NUMBER_SIZE = 6 };

typedef struct {
  TableCell cell;
  size_t order; /* in the file */
} PendingCell;

/* Some programs write cells in any order, so they are gathered and then sorted. */
typedef struct {
  XlsReader *xls;
  LIST(PendingCell) cells;
  TableCell next; /* the cell of the current record, or of the formula whose text it is */
  LIST(CellRange) merges;
  bool uncalculated;
} SheetReader;

static bool sheet_add(SheetReader *sheet, const char *text, bool is_number) {
  PendingCell pending = {sheet->next, sheet->cells.count};
  pending.cell.is_number = is_number;
  if (!(pending.cell.text = xls_keep_text(sheet->xls, text))) {
    return false;
  }
  if (!LIST_ADD(sheet->cells, pending)) {
    free(pending.cell.text);
    return error_memory(sheet->xls->error);
  }
  return true;
}

static bool sheet_add_number(SheetReader *sheet, size_t style, double number) {
  return sheet_add(sheet, styles_format(&sheet->xls->styles, style, number).text, true);
}

static bool sheet_add_boolean(SheetReader *sheet, bool is_error, uint64_t code) {
  return sheet_add(sheet,
                   !is_error               ? CELL_BOOLEAN
                   : code == NOT_AVAILABLE ? "#N/A"
                                           : "an error",
                   false);
}

/* Every cell's record starts with its row, its column and its style. Returns the last. */
static size_t sheet_locate(SheetReader *sheet) {
  Bytes *data = &sheet->xls->biff.data;
  sheet->next.row = (int)bytes_take(data, 2);
  sheet->next.column = (int)bytes_take(data, 2);
  return bytes_take(data, 2);
}

/* An RK record, or a MULRK: adjacent cells of a row, each with its own style. */
static bool rk_numbers_read(SheetReader *sheet) {
  Biff *biff = &sheet->xls->biff;
  for (size_t style = sheet_locate(sheet);; style = bytes_take(&biff->data, 2)) {
    if (!sheet_add_number(sheet, style, biff_take_rk(biff))) {
      return false;
    }
    if (biff->data.size < STYLED_NUMBER_SIZE) {
      return true;
    }
    sheet->next.column++;
  }
}

/* A library that writes formulas cannot work them out. It leaves a zero, and asks for that to be
 * done on loading; or it leaves an empty text, though the formula has none in it. */
static bool result_is_missing(const SheetReader *sheet, Bytes record) {
  static const uint8_t EMPTY_TEXT[] = {TOKEN_TEXT, 0};
  if (bytes_at(record, 0, sizeof(double)) == 0) {
    return sheet->uncalculated || bytes_at(record, AT_FLAGS, 2) & CALCULATE_ON_LOAD;
  }
  const Bytes tokens = bytes_from(record, AT_TOKENS);
  return bytes_at(record, AT_RESULT_MARK, 2) == NOT_A_NUMBER &&
         bytes_at(record, 0, 1) == RESULT_EMPTY && tokens.size > 0 &&
         tokens.start[0] != TOKEN_SHARED &&
         !memmem(tokens.start, tokens.size, EMPTY_TEXT, sizeof EMPTY_TEXT);
}

static bool merges_read(SheetReader *sheet) {
  Bytes *data = &sheet->xls->biff.data;
  bool ok = true;
  for (size_t left = bytes_take(data, 2); ok && left > 0 && data->size > 0; left--) {
    CellRange range;
    range.top = (int)bytes_take(data, 2);
    range.bottom = (int)bytes_take(data, 2);
    range.left = (int)bytes_take(data, 2);
    range.right = (int)bytes_take(data, 2);
    ok = LIST_ADD(sheet->merges, range);
  }
  return ok || error_memory(sheet->xls->error);
}

static bool formula_read(SheetReader *sheet) {
  Biff *biff = &sheet->xls->biff;
  const size_t style = sheet_locate(sheet);
  if (result_is_missing(sheet, biff->data)) {
    return sheet_add(sheet, CELL_UNCALCULATED, false);
  }
  if (bytes_at(biff->data, AT_RESULT_MARK, 2) != NOT_A_NUMBER) {
    return sheet_add_number(sheet, style, biff_take_double(biff));
  }
  const uint64_t result = bytes_at(biff->data, 0, 1);
  return (result != RESULT_BOOLEAN && result != RESULT_ERROR) ||
         sheet_add_boolean(sheet, result == RESULT_ERROR, bytes_at(biff->data, AT_RESULT_VALUE, 1));
}

static bool shared_text_read(SheetReader *sheet) {
  XlsReader *xls = sheet->xls;
  sheet_locate(sheet);
  const size_t index = bytes_take(&xls->biff.data, sizeof(uint32_t));
  return index < xls->strings.count
             ? sheet_add(sheet, xls->strings.items[index], false)
             : xls_fail(xls, "the workbook is damaged: a cell's text is missing");
}

static bool record_read(SheetReader *sheet) {
  Biff *biff = &sheet->xls->biff;
  switch (biff->kind) {
  case BIFF_NUMBER: {
    const size_t style = sheet_locate(sheet);
    return sheet_add_number(sheet, style, biff_take_double(biff));
  }
  case BIFF_RK:
  case BIFF_MULRK:
    return rk_numbers_read(sheet);
  case BIFF_FORMULA:
    return formula_read(sheet);
  case BIFF_UNCALCED:
    sheet->uncalculated = true;
    return true;
  case BIFF_MERGECELLS:
    return merges_read(sheet);
  case BIFF_LABELSST:
    return shared_text_read(sheet);
  case BIFF_LABEL:
  case BIFF_RSTRING:
    sheet_locate(sheet);
    return sheet_add(sheet, biff_take_string(biff, 2).text, false);
  case BIFF_STRING:
    return sheet_add(sheet, biff_take_string(biff, 2).text, false);
  case BIFF_BOOLERR:
    sheet_locate(sheet);
    return sheet_add_boolean(sheet, bytes_at(biff->data, 1, 1) != 0, bytes_at(biff->data, 0, 1));
  default:
    return true;
  }
}

/* A chart on the sheet has its own BOF and EOF records, with copies of its data between. */
static bool records_read(SheetReader *sheet) {
  Biff *biff = &sheet->xls->biff;
  size_t depth = 0;
  do {
    if (!biff_next(biff) || (depth == 0 && biff->kind != BIFF_BOF)) {
      return xls_fail(sheet->xls, "the workbook is damaged: a sheet is missing or cut short");
    }
    depth += biff->kind == BIFF_BOF;
    depth -= biff->kind == BIFF_EOF;
    if (depth == 1 && !record_read(sheet)) {
      return false;
    }
  } while (depth > 0);
  return true;
}

static int place_compare(const TableCell *a, const TableCell *b) {
  return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* For qsort. */
static int pending_compare(const void *a, const void *b) {
  const PendingCell *first = a, *second = b;
  const int by_place = place_compare(&first->cell, &second->cell);
  return by_place ? by_place : COMPARE(first->order, second->order);
}

/* Reads from the next record to the sheet's last. A cell written twice has its later value. */
static bool xls_read_sheet(XlsReader *xls, Table *table) {
  SheetReader sheet = {.xls = xls};
  bool ok = records_read(&sheet);
  PendingCell *cells = sheet.cells.items;
  const size_t count = sheet.cells.count;
  if (ok && count > 0) {
    qsort(cells, count, sizeof *cells, pending_compare);
  }
  for (size_t i = 0; i < count; i++) {
    const TableCell cell = cells[i].cell;
    const bool is_last = i + 1 == count || place_compare(&cell, &cells[i + 1].cell) != 0;
    ok = ok && (!is_last || table_add(table, cell, cell.text, strlen(cell.text), xls->error));
    free(cell.text);
  }
  ok = ok && table_merge(table, sheet.merges.items, sheet.merges.count, xls->error);
  free(cells);
  free(sheet.merges.items);
  return ok;
}

/* Sheets that overlapped could have one long run of records read hundreds of times. */
static bool sheets_read(XlsReader *xls, Workbook *book) {
  size_t read = 0;
  for (size_t i = 0; i < xls->sheet_offsets.count; i++) {
    const Bytes sheet = bytes_from(xls->stream, xls->sheet_offsets.items[i]);
    xls->biff.rest = sheet;
    if (!xls_read_sheet(xls, &book->items[i])) {
      return false;
    }
    read += sheet.size - xls->biff.rest.size;
    if (read > xls->stream.size) {
      return xls_fail(xls, DAMAGED);
    }
  }
  return true;
}

bool workbook_read_xls(Workbook *book, const char *path, Error *error) {
  static const char *const STREAM_NAMES[] = {"Workbook", "Book", NULL};
  ByteBuffer stream;
  bool ok = compound_read(&stream, path, STREAM_NAMES, error);
  XlsReader xls = {buffer_bytes(stream), .styles = styles_built_in(), .path = path, .error = error};
  ok = ok && globals_read(&xls, book) && sheets_read(&xls, book);
  if (xls.biff.converter) {
    iconv_close(xls.biff.converter);
  }
  for (size_t i = 0; i < xls.strings.count; i++) {
    free(xls.strings.items[i]);
  }
  free(xls.strings.items);
  free(xls.sheet_offsets.items);
  free(xls.styles.kinds.items);
  buffer_free(&stream);
  return ok;
}
