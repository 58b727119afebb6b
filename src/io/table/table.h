/* The cells of a CSV file or of a workbook's sheets, as text, each with its position in the
 * file. */
#pragma once

#include "base/error.h"
#include "base/list.h"
#include "base/utf8.h"

/* Bounds the time that a sparse sheet can ask for: its rows times its columns. */
enum { TABLE_MAX_EXTENT = 4000000 };
/* Bytes. A name may be compared once for each row under it, so the rest of a cell is dropped. */
enum { CELL_MAX_TEXT = 512 };

/* Stands for a date, which a spreadsheet may have made of a number such as 1.5. */
#define CELL_DATE "a date"
#define CELL_BOOLEAN "true or false"
#define CELL_UNCALCULATED "a formula without its result"

typedef struct {
  char text[CELL_MAX_TEXT];
} CellText;

typedef struct {
  int row, column; /* from 0 */
  int line;        /* of a text file, from 1; 0 in a workbook */
  bool is_number;  /* a workbook stored it as one, so its point is a decimal point */
  char *text;      /* trimmed, and not empty */
} TableCell;

/* Merged cells, from the first to the last. */
typedef struct {
  int top, left, bottom, right;
} CellRange;

/* A place that shows another's cell, as they are merged. */
typedef struct {
  int row, column;
  const TableCell *shown;
} CoveredCell;

typedef struct {
  const char *path;          /* not owned */
  Excerpt sheet;             /* its name in a workbook */
  char separator;            /* of a text file */
  LIST(TableCell) cells;     /* row by row */
  LIST(CoveredCell) covered; /* likewise */
  int rows, columns;
} Table;

/* Start with `{0}`. */
typedef LIST(Table) Workbook;

/* Cells come row by row, from left to right. `text` is copied and tidied; a blank one is dropped.
 */
bool table_add(Table *table, TableCell cell, const char *text, size_t length, Error *error);
/* NULL for a blank cell. */
const TableCell *table_cell(const Table *table, int row, int column);
/* After the last cell has been added. */
bool table_merge(Table *table, const CellRange *ranges, size_t count, Error *error);
/* As table_cell; but anywhere in merged cells, the first of them. */
const TableCell *table_cell_shown(const Table *table, int row, int column);
/* "kes.csv:7: cell E7", or "kes.xlsx: cell Sheet1!E7". */
Origin cell_origin(const Table *table, const TableCell *cell);
/* True if the cell starts as a number does. */
bool cell_is_numeric(const TableCell *cell);
bool cell_is_uncalculated(const TableCell *cell);
void table_free(Table *table);

/* The new table lasts until the next is added. NULL when memory runs out. */
Table *workbook_add(Workbook *book, const char *path, const char *sheet, Error *error);
void workbook_free(Workbook *book);
