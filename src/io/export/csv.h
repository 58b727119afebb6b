/* Tables as CSV files (RFC 4180), with a decimal point in any locale. */
#pragma once

#include "base/file.h"

typedef struct {
  AtomicFile file;
  bool row_begun;
} Csv;

/* `header` is the first line, without its end. */
bool csv_begin(Csv *csv, const char *path, const char *header, Error *error);
/* Reports any failure to write since csv_begin. */
bool csv_commit(Csv *csv, Error *error);

/* Text that starts as a formula does gets an apostrophe in front, which keeps it text. */
void csv_text(Csv *csv, const char *text);
void csv_count(Csv *csv, size_t count);
/* Six significant digits. A number that is not finite leaves its field empty. */
void csv_number(Csv *csv, double number);
void csv_end_row(Csv *csv);
