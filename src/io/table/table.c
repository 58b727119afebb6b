#include "io/table/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/scalar.h"
#include "base/text.h"

enum { LETTERS = 26, COLUMN_NAME_SIZE = 8 };

static bool byte_is_blank(char byte) {
  return byte == ' ' || utf8_is_control(byte);
}

static bool cell_precedes(const TableCell *cell, int row, int column) {
  return cell->row < row || (cell->row == row && cell->column < column);
}

static bool table_extend(Table *table, const TableCell *cell, Error *error) {
  if (table->cells.count > 0 &&
      !cell_precedes(&table->cells.items[table->cells.count - 1], cell->row, cell->column)) {
    return error_in_file(error, table->path, cell->line,
                         "the file is damaged: its cells are out of order");
  }
  table->rows = cell->row + 1;
  table->columns = cell->column < table->columns ? table->columns : cell->column + 1;
  if ((double)table->rows * table->columns > TABLE_MAX_EXTENT) {
    return error_in_file(error, table->path, cell->line,
                         "%d rows by %d columns is over the limit of %d cells", table->rows,
                         table->columns, TABLE_MAX_EXTENT);
  }
  return true;
}

/* A workbook's text has not been through text_read. Figures typed in Japanese are made narrow. */
static void cell_tidy(char *bytes) {
  Text text = {.bytes = bytes};
  text_tidy(&text);
  while (text.size > 0 && byte_is_blank(bytes[text.size - 1])) {
    bytes[--text.size] = '\0';
  }
  size_t blanks = 0;
  while (blanks < text.size && byte_is_blank(bytes[blanks])) {
    blanks++;
  }
  memmove(bytes, bytes + blanks, text.size - blanks + 1);
  Excerpt narrow = utf8_excerpt(bytes);
  utf8_fold_width(narrow.text);
  if (utf8_is_digit(narrow.text[0]) && utf8_is_ascii(narrow.text)) {
    utf8_fold_width(bytes);
  }
}

bool table_add(Table *table, TableCell cell, const char *text, size_t length, Error *error) {
  if (length == 0) {
    return true;
  }
  if (length > CELL_MAX_TEXT) {
    for (length = CELL_MAX_TEXT; length > 0 && utf8_is_continuation(text[length]);) {
      length--;
    }
  }
  if (!(cell.text = strndup(text, length))) {
    return error_memory(error);
  }
  cell_tidy(cell.text);
  const bool blank = !cell.text[0];
  const bool kept = !blank && table_extend(table, &cell, error) &&
                    (LIST_ADD(table->cells, cell) || error_memory(error));
  if (!kept) {
    free(cell.text);
  }
  return kept || blank;
}

const TableCell *table_cell(const Table *table, int row, int column) {
  size_t low = 0, high = table->cells.count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (cell_precedes(&table->cells.items[middle], row, column)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  const TableCell *cell = low < table->cells.count ? &table->cells.items[low] : NULL;
  return cell && cell->row == row && cell->column == column ? cell : NULL;
}

/* For qsort and bsearch. */
static int covered_compare(const void *left, const void *right) {
  const CoveredCell *a = left, *b = right;
  return a->row != b->row ? COMPARE(a->row, b->row) : COMPARE(a->column, b->column);
}

static bool range_cover(Table *table, CellRange range, Error *error) {
  const TableCell *shown = table_cell(table, range.top, range.left);
  for (int row = range.top; shown && row <= MIN(range.bottom, table->rows - 1); row++) {
    for (int column = range.left; column <= MIN(range.right, table->columns - 1); column++) {
      if (table->covered.count == (size_t)table->rows * (size_t)table->columns) {
        return error_in_file(error, table->path, 0, "the file is damaged: merged cells overlap");
      }
      if (!LIST_ADD(table->covered, (CoveredCell){row, column, shown})) {
        return error_memory(error);
      }
    }
  }
  return true;
}

bool table_merge(Table *table, const CellRange *ranges, size_t count, Error *error) {
  for (size_t k = 0; k < count; k++) {
    if (ranges[k].left <= ranges[k].right && !range_cover(table, ranges[k], error)) {
      return false;
    }
  }
  if (table->covered.count > 0) {
    qsort(table->covered.items, table->covered.count, sizeof(CoveredCell), covered_compare);
  }
  return true;
}

const TableCell *table_cell_shown(const Table *table, int row, int column) {
  const CoveredCell *covered =
      table->covered.count == 0
          ? NULL
          : bsearch(&(CoveredCell){row, column, NULL}, table->covered.items, table->covered.count,
                    sizeof(CoveredCell), covered_compare);
  return covered ? covered->shown : table_cell(table, row, column);
}

Origin cell_origin(const Table *table, const TableCell *cell) {
  char letters[COLUMN_NAME_SIZE] = "";
  char *first = letters + sizeof letters - 1;
  for (int rest = cell->column; rest >= 0; rest = rest / LETTERS - 1) {
    *--first = (char)('A' + rest % LETTERS);
  }
  return label_of("%s: cell %s%s%s%d", origin_at(table->path, cell->line).text, table->sheet.text,
                  table->sheet.text[0] ? "!" : "", first, cell->row + 1);
}

bool cell_is_numeric(const TableCell *cell) {
  const char *digits = cell->text + (cell->text[0] == '+' || cell->text[0] == '-');
  return utf8_is_digit(digits[digits[0] == '.' || digits[0] == ',']);
}

bool cell_is_uncalculated(const TableCell *cell) {
  return strcmp(cell->text, CELL_UNCALCULATED) == 0;
}

void table_free(Table *table) {
  for (size_t i = 0; i < table->cells.count; i++) {
    free(table->cells.items[i].text);
  }
  free(table->cells.items);
  free(table->covered.items);
  *table = (Table){0};
}

Table *workbook_add(Workbook *book, const char *path, const char *sheet, Error *error) {
  if (!LIST_ADD(*book, (Table){.path = path, .sheet = utf8_excerpt(sheet)})) {
    error_memory(error);
    return NULL;
  }
  return &book->items[book->count - 1];
}

void workbook_free(Workbook *book) {
  for (size_t i = 0; i < book->count; i++) {
    table_free(&book->items[i]);
  }
  free(book->items);
  *book = (Workbook){0};
}
