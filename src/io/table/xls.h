/* What the sheets of an .xls workbook share. */
#ifndef DRAPE_IO_TABLE_XLS_H
#define DRAPE_IO_TABLE_XLS_H

#include "io/table/biff.h"
#include "io/table/styles.h"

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

/* Returns false. */
bool xls_fail(const OldWorkbook *workbook, const char *cause);
/* A copy, which counts towards the limit of the whole workbook. NULL on failure. */
char *xls_keep_text(OldWorkbook *workbook, const char *text);
/* From the sheet's first record, which is the next, to its last. */
bool xls_read_sheet(OldWorkbook *workbook, Table *table);

#endif
