/* The cells of one sheet of an .xls workbook. */
#include <stdlib.h>
#include <string.h>

#include "io/table/xls.h"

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

/* A cell that is written twice has its later value. */
bool xls_read_sheet(OldWorkbook *workbook, Table *table) {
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
