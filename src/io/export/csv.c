#include "io/export/csv.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

bool csv_begin(Csv *csv, const char *path, const char *header, Error *error) {
  if (!file_begin(&csv->file, path, error)) {
    return false;
  }
  fputs(header, csv->file.stream);
  csv_end_row(csv);
  return true;
}

bool csv_commit(Csv *csv, Error *error) {
  return file_commit(&csv->file, error);
}

static FILE *field_begin(Csv *csv) {
  if (csv->row_begun) {
    fputc(',', csv->file.stream);
  }
  csv->row_begun = true;
  return csv->file.stream;
}

/* A spreadsheet would run it, even in quotes. */
static bool text_is_formula(const char *text) {
  const char *start = text + strspn(text, " ");
  return *start && strchr("=+-@\t\r\n", *start);
}

/* Some spreadsheets split at a semicolon or a tab, and would find a formula after it. */
void csv_text(Csv *csv, const char *text) {
  FILE *stream = field_begin(csv);
  if (!text_is_formula(text) && !strpbrk(text, ",;\"\t\r\n")) {
    fputs(text, stream);
    return;
  }
  fputs(text_is_formula(text) ? "\"'" : "\"", stream);
  for (; *text; text++) {
    if (*text == '"') {
      fputc('"', stream);
    }
    fputc(*text, stream);
  }
  fputc('"', stream);
}

void csv_count(Csv *csv, size_t count) {
  fprintf(field_begin(csv), "%zu", count);
}

void csv_number(Csv *csv, double number) {
  fputs(isfinite(number) ? number_text(number).text : "", field_begin(csv));
}

void csv_end_row(Csv *csv) {
  fputc('\n', csv->file.stream);
  csv->row_begun = false;
}
