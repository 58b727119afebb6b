/* Reading a file of tables. Each reader adds to the book, which is freed even after a failure. */
#ifndef DRAPE_IO_TABLE_BOOK_H
#define DRAPE_IO_TABLE_BOOK_H

#include "base/diagnostics.h"
#include "io/table/table.h"

enum { BOOK_MAX_SHEETS = 256 };

/* Tells the format from the content. `path` must outlive the book. `cited_at` is where the user
 * named the file, or NULL. */
bool book_read(Book *book, const char *path, const Origin *cited_at, Diagnostics *diagnostics);

/* Text, with commas, semicolons, tabs or bars between its cells. */
bool book_read_delimited(Book *book, const char *path, const Origin *cited_at,
                         Diagnostics *diagnostics);
/* The visible sheets of an Excel workbook. */
bool book_read_xlsx(Book *book, const char *path, Error *error);
/* All the sheets of a workbook of Excel 5 to 2003. */
bool book_read_xls(Book *book, const char *path, Error *error);

#endif
