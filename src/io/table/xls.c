/* Workbooks of Excel 5 to 2003. FreeXL is not used, since a damaged one makes it crash. */
#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/measures.h"
#include "io/table/biff.h"
#include "io/table/book.h"
#include "io/table/compound.h"
#include "io/table/styles.h"

enum { VERSION_8 = 0x600, WESTERN = 1252, MAC_ROMAN = 10000, LEAST_WINDOWS_PAGE = 437 };
enum { TEXT_OVERHEAD = 32 }; /* bytes that it takes to keep one */

static const char DAMAGED[] = "the workbook is damaged or cut short";

typedef struct {
  Bytes stream;
  Biff biff;
  LIST(char *) strings; /* which cells refer to by number */
  Styles styles;
  LIST(size_t) sheet_offsets; /* in the stream, for each table of the book */
  size_t charged;             /* bytes of strings and cells */
  const char *path;
  Error *error;
} OldWorkbook;

static bool xls_fail(const OldWorkbook *workbook, const char *cause) {
  return error_at(workbook->error, workbook->path, 0, "%s", cause);
}

/* A copy, which counts towards the limit of the whole workbook. NULL on failure. */
static char *xls_keep_text(OldWorkbook *workbook, const char *text) {
  workbook->charged += strlen(text) + TEXT_OVERHEAD;
  if (workbook->charged > (size_t)COMPOUND_MAX_MEBIBYTES * MEBIBYTE) {
    xls_fail(workbook,
             label_of("it unpacks to more than the limit of %d MiB", COMPOUND_MAX_MEBIBYTES).text);
    return NULL;
  }
  char *copy = strdup(text);
  if (!copy) {
    error_memory(workbook->error);
  }
  return copy;
}

/* ---- The globals substream ---- */

/* Replaces the converter. iconv does not say when it was memory that it lacked. */
static bool encoding_choose(OldWorkbook *workbook, const char *name) {
  iconv_t converter = iconv_open("UTF-8", name);
  if ((intptr_t)converter == -1) {
    return xls_fail(workbook, label_of("its encoding %s is unknown, or memory ran out", name).text);
  }
  if (workbook->biff.converter) {
    iconv_close(workbook->biff.converter);
  }
  workbook->biff.converter = converter;
  return true;
}

static bool code_page_choose(OldWorkbook *workbook, int page) {
  const bool is_windows = page >= LEAST_WINDOWS_PAGE && page < MAC_ROMAN;
  return encoding_choose(workbook, workbook->biff.unicode ? "UTF-16LE"
                                   : page == MAC_ROMAN
                                       ? "MACINTOSH"
                                       : label_of("CP%d", is_windows ? page : WESTERN).text);
}

static bool strings_read(OldWorkbook *workbook) {
  Biff *biff = &workbook->biff;
  bytes_cut(&biff->data, sizeof(uint32_t)); /* how often they are used */
  for (size_t left = bytes_take(&biff->data, sizeof(uint32_t)); left > 0 && biff_has_more(biff);
       left--) {
    char *text = xls_keep_text(workbook, biff_take_string(biff, 2).text);
    if (!text) {
      return false;
    }
    if (!LIST_ADD(workbook->strings, text)) {
      free(text);
      return error_memory(workbook->error);
    }
  }
  return true;
}

/* Charts and macros are passed over. */
static bool sheet_note(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  const size_t offset = bytes_take(&biff->data, sizeof(uint32_t));
  bytes_cut(&biff->data, 1); /* whether it is hidden */
  if (bytes_take(&biff->data, 1) != 0) {
    return true;
  }
  if (book->count == BOOK_MAX_SHEETS) {
    return xls_fail(workbook, label_of("over the limit of %d sheets", BOOK_MAX_SHEETS).text);
  }
  return book_add(book, workbook->path, biff_take_string(biff, 1).text, workbook->error) &&
         (LIST_ADD(workbook->sheet_offsets, offset) || error_memory(workbook->error));
}

static bool global_read(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  switch (biff->kind) {
  case BIFF_PASSWORD:
    return xls_fail(workbook, "the workbook has a password; save it without one");
  case BIFF_CODE_PAGE:
    return code_page_choose(workbook, (int)bytes_take(&biff->data, 2));
  case BIFF_FORMAT: {
    const size_t id = bytes_take(&biff->data, 2);
    styles_define(&workbook->styles, id, biff_take_string(biff, biff->unicode ? 2 : 1).text);
    return true;
  }
  case BIFF_STYLE:
    return styles_add(&workbook->styles, bytes_at(biff->data, 2, 2), workbook->error);
  case BIFF_SHEET:
    return sheet_note(workbook, book);
  case BIFF_SHARED_STRINGS:
    return strings_read(workbook);
  default:
    return true;
  }
}

static bool globals_read(OldWorkbook *workbook, Book *book) {
  Biff *biff = &workbook->biff;
  biff->rest = workbook->stream;
  if (!biff_next(biff) || biff->kind != BIFF_BEGIN) {
    return xls_fail(workbook,
                    "the workbook is damaged, or has a password; save it as .xlsx or CSV");
  }
  biff->unicode = bytes_take(&biff->data, 2) == VERSION_8;
  bool ok = code_page_choose(workbook, WESTERN);
  while (ok && biff->kind != BIFF_END) {
    ok = biff_next(biff) ? global_read(workbook, book) : xls_fail(workbook, DAMAGED);
  }
  return ok;
}

/* ---- The sheet substreams ---- */

/* A formula's result is a number, unless its last two bytes are all ones. */
enum { AT_RESULT_MARK = 6, NOT_A_NUMBER = 0xFFFF, AT_RESULT_VALUE = 2, NOT_AVAILABLE = 0x2A };
enum { RESULT_TEXT, RESULT_TRUTH, RESULT_ERROR };
enum { STYLED_NUMBER_SIZE = 6 };

typedef struct {
  Cell cell;
  size_t order; /* in the file */
} Written;

/* Some programs write cells in any order, so they are gathered and then sorted. */
typedef struct {
  OldWorkbook *workbook;
  LIST(Written) cells;
  Cell next; /* where the record in hand lies, or the formula whose text it is */
} Gatherer;

static bool gatherer_add(Gatherer *gatherer, const char *text, bool is_number) {
  Written written = {gatherer->next, gatherer->cells.count};
  written.cell.is_number = is_number;
  if (!(written.cell.text = xls_keep_text(gatherer->workbook, text))) {
    return false;
  }
  if (!LIST_ADD(gatherer->cells, written)) {
    free(written.cell.text);
    return error_memory(gatherer->workbook->error);
  }
  return true;
}

static bool gatherer_add_number(Gatherer *gatherer, size_t style, double number) {
  return gatherer_add(gatherer, styles_show(&gatherer->workbook->styles, style, number).text, true);
}

static bool gatherer_add_truth(Gatherer *gatherer, bool is_error, uint64_t code) {
  return gatherer_add(gatherer,
                      !is_error               ? CELL_TRUTH
                      : code == NOT_AVAILABLE ? "#N/A"
                                              : "an error",
                      false);
}

/* Every cell's record starts with its row, its column and its style. Returns the last. */
static size_t gatherer_locate(Gatherer *gatherer) {
  Bytes *data = &gatherer->workbook->biff.data;
  gatherer->next.row = (int)bytes_take(data, 2);
  gatherer->next.column = (int)bytes_take(data, 2);
  return bytes_take(data, 2);
}

/* Neighbours in a row, each with its own style. */
static bool short_numbers_read(Gatherer *gatherer) {
  Biff *biff = &gatherer->workbook->biff;
  for (size_t style = gatherer_locate(gatherer);; style = bytes_take(&biff->data, 2)) {
    if (!gatherer_add_number(gatherer, style, biff_take_short_number(biff))) {
      return false;
    }
    if (biff->data.size < STYLED_NUMBER_SIZE) {
      return true;
    }
    gatherer->next.column++;
  }
}

static bool formula_read(Gatherer *gatherer) {
  Biff *biff = &gatherer->workbook->biff;
  const size_t style = gatherer_locate(gatherer);
  if (bytes_at(biff->data, AT_RESULT_MARK, 2) != NOT_A_NUMBER) {
    return gatherer_add_number(gatherer, style, biff_take_double(biff));
  }
  const uint64_t result = bytes_at(biff->data, 0, 1);
  return (result != RESULT_TRUTH && result != RESULT_ERROR) ||
         gatherer_add_truth(gatherer, result == RESULT_ERROR,
                            bytes_at(biff->data, AT_RESULT_VALUE, 1));
}

static bool shared_text_read(Gatherer *gatherer) {
  OldWorkbook *workbook = gatherer->workbook;
  gatherer_locate(gatherer);
  const size_t index = bytes_take(&workbook->biff.data, sizeof(uint32_t));
  return index < workbook->strings.count
             ? gatherer_add(gatherer, workbook->strings.items[index], false)
             : xls_fail(workbook, "the workbook is damaged: a cell's text is missing");
}

static bool record_read(Gatherer *gatherer) {
  Biff *biff = &gatherer->workbook->biff;
  switch (biff->kind) {
  case BIFF_NUMBER: {
    const size_t style = gatherer_locate(gatherer);
    return gatherer_add_number(gatherer, style, biff_take_double(biff));
  }
  case BIFF_SHORT_NUMBER:
  case BIFF_SHORT_NUMBERS:
    return short_numbers_read(gatherer);
  case BIFF_FORMULA:
    return formula_read(gatherer);
  case BIFF_SHARED_TEXT:
    return shared_text_read(gatherer);
  case BIFF_TEXT:
  case BIFF_RICH_TEXT:
    gatherer_locate(gatherer);
    return gatherer_add(gatherer, biff_take_string(biff, 2).text, false);
  case BIFF_FORMULA_TEXT:
    return gatherer_add(gatherer, biff_take_string(biff, 2).text, false);
  case BIFF_TRUTH_OR_ERROR:
    gatherer_locate(gatherer);
    return gatherer_add_truth(gatherer, bytes_at(biff->data, 1, 1) != 0,
                              bytes_at(biff->data, 0, 1));
  default:
    return true;
  }
}

/* A chart on the sheet has a beginning and an end of its own, and copies of its data between. */
static bool records_read(Gatherer *gatherer) {
  Biff *biff = &gatherer->workbook->biff;
  size_t depth = 0;
  do {
    if (!biff_next(biff) || (depth == 0 && biff->kind != BIFF_BEGIN)) {
      return xls_fail(gatherer->workbook,
                      "the workbook is damaged: a sheet is missing or cut short");
    }
    depth += biff->kind == BIFF_BEGIN;
    depth -= biff->kind == BIFF_END;
    if (depth == 1 && !record_read(gatherer)) {
      return false;
    }
  } while (depth > 0);
  return true;
}

static int place_compare(const Cell *a, const Cell *b) {
  return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* For qsort. */
static int written_compare(const void *a, const void *b) {
  const Written *first = a, *second = b;
  const int by_place = place_compare(&first->cell, &second->cell);
  return by_place ? by_place : (first->order > second->order) - (first->order < second->order);
}

/* Reads from the next record to the sheet's last. A cell written twice has its later value. */
static bool xls_read_sheet(OldWorkbook *workbook, Table *table) {
  Gatherer gatherer = {.workbook = workbook};
  bool ok = records_read(&gatherer);
  Written *cells = gatherer.cells.items;
  const size_t count = gatherer.cells.count;
  if (ok && count > 0) {
    qsort(cells, count, sizeof *cells, written_compare);
  }
  for (size_t i = 0; i < count; i++) {
    const Cell cell = cells[i].cell;
    const bool is_last = i + 1 == count || place_compare(&cell, &cells[i + 1].cell) != 0;
    ok = ok && (!is_last || table_add(table, cell, cell.text, strlen(cell.text), workbook->error));
    free(cell.text);
  }
  free(cells);
  return ok;
}

/* Sheets that overlapped could have one long run of records read hundreds of times. */
static bool sheets_read(OldWorkbook *workbook, Book *book) {
  size_t read = 0;
  for (size_t i = 0; i < workbook->sheet_offsets.count; i++) {
    const Bytes sheet = bytes_from(workbook->stream, workbook->sheet_offsets.items[i]);
    workbook->biff.rest = sheet;
    if (!xls_read_sheet(workbook, &book->items[i])) {
      return false;
    }
    read += sheet.size - workbook->biff.rest.size;
    if (read > workbook->stream.size) {
      return xls_fail(workbook, DAMAGED);
    }
  }
  return true;
}

bool book_read_xls(Book *book, const char *path, Error *error) {
  static const char *const STREAM_NAMES[] = {"Workbook", "Book", NULL};
  ByteBuffer stream;
  bool ok = compound_read(&stream, path, STREAM_NAMES, error);
  OldWorkbook workbook = {buffer_bytes(stream), .styles = styles_built_in(), .path = path,
                          .error = error};
  ok = ok && globals_read(&workbook, book) && sheets_read(&workbook, book);
  if (workbook.biff.converter) {
    iconv_close(workbook.biff.converter);
  }
  for (size_t i = 0; i < workbook.strings.count; i++) {
    free(workbook.strings.items[i]);
  }
  free(workbook.strings.items);
  free(workbook.sheet_offsets.items);
  free(workbook.styles.shown.items);
  buffer_free(&stream);
  return ok;
}
