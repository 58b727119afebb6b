/* Reading a file of tables. Each reader adds to the book, which is freed even after a failure. */
#pragma once

#include "base/diagnostics.h"
#include "io/table/table.h"

enum { WORKBOOK_MAX_SHEETS = 256 };

/* Tells the format from the content. `path` must outlive the book. `cited_at` is where the user
 * named the file, or NULL. */
bool workbook_read(Workbook *book, const char *path, const Origin *cited_at,
                   Diagnostics *diagnostics);

/* Text, with commas, semicolons, tabs or bars between its cells. */
bool workbook_read_csv(Workbook *book, const char *path, const Origin *cited_at,
                       Diagnostics *diagnostics);
/* The visible sheets of an Excel workbook. */
bool workbook_read_xlsx(Workbook *book, const char *path, Error *error);
/* All the sheets of a workbook of Excel 5 to 2003. */
bool workbook_read_xls(Workbook *book, const char *path, Error *error);
