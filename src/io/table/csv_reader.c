/* Delimited text, through libcsv. The separator is the one that yields the most numeric cells. */
#include <csv.h>
#include <string.h>

#include "base/text.h"
#include "io/table/workbook.h"

/* Of equals, the first wins: a comma may be a decimal one. */
static const char SEPARATORS[] = "\t;|,";

typedef struct {
  Table table;
  TableCell next;
  size_t numbers_in_row, numbers; /* the total leaves out rows of a single cell */
  bool ok;
  Error error;
} CsvReader;

static bool cell_is_one_number(const TableCell *cell) {
  return cell_is_numeric(cell) && !strpbrk(cell->text, "\t;|") &&
         strchr(cell->text, ',') == strrchr(cell->text, ',');
}

/* The arguments of these two are untyped because libcsv calls them. */
static void reader_take_cell(void *text, size_t length, void *state) {
  CsvReader *reader = state;
  Table *table = &reader->table;
  const size_t before = table->cells.count;
  reader->ok = reader->ok && table_add(table, reader->next, text, length, &reader->error);
  reader->numbers_in_row +=
      table->cells.count > before && cell_is_one_number(&table->cells.items[before]);
  reader->next.column++;
}

static void reader_end_row(int terminator, void *state) {
  (void)terminator;
  CsvReader *reader = state;
  reader->numbers += reader->next.column > 1 ? reader->numbers_in_row : 0;
  reader->numbers_in_row = 0;
  reader->next.row++;
  reader->next.column = 0;
}

/* Feeds a line at a time, so that each cell knows its own. */
static void reader_feed(CsvReader *reader, struct csv_parser *parser, const char *text) {
  int open_since = 0; /* the line on which an unfinished row began */
  while (reader->ok && *text) {
    const size_t length = strcspn(text, "\n");
    const int row = reader->next.row;
    reader->next.line++;
    if (csv_parse(parser, text, length, reader_take_cell, reader_end_row, reader) != length ||
        csv_parse(parser, "\n", 1, reader_take_cell, reader_end_row, reader) != 1) {
      reader->ok = error_memory(&reader->error);
    }
    if (reader->next.row > row) {
      open_since = 0;
    } else if (open_since == 0) {
      open_since = reader->next.line;
    }
    text += length + (text[length] == '\n');
  }
  if (reader->ok && open_since > 0) { /* it would swallow the rows after it */
    reader->ok = error_in_file(&reader->error, reader->table.path, open_since,
                               "a quotation mark is never closed");
  }
}

static int byte_is_space(unsigned char byte) {
  return byte == ' ';
}

static CsvReader text_split(const Text *text, const char *path, char separator) {
  CsvReader reader = {.table = {.path = path, .separator = separator}, .ok = true};
  struct csv_parser parser;
  csv_init(&parser, CSV_REPALL_NL);
  csv_set_delim(&parser, (unsigned char)separator);
  csv_set_space_func(&parser, byte_is_space);
  reader_feed(&reader, &parser, text->bytes);
  csv_free(&parser);
  return reader;
}

static bool reader_lacked_memory(const CsvReader *reader) {
  return reader->error.status == DRAPE_FAILED;
}

static CsvReader text_split_best(const Text *text, const char *path) {
  CsvReader best = {0};
  for (const char *separator = SEPARATORS; *separator && !reader_lacked_memory(&best);
       separator++) {
    const bool last_resort = !separator[1] && !best.table.path;
    if (strchr(text->bytes, *separator) || last_resort) {
      CsvReader candidate = text_split(text, path, *separator);
      if (!best.table.path || candidate.numbers > best.numbers ||
          reader_lacked_memory(&candidate)) {
        table_free(&best.table);
        best = candidate;
      } else {
        table_free(&candidate.table);
      }
    }
  }
  return best;
}

/* The signs of units, such as a raised 2, are the same in nearly all of Windows' code pages. */
static bool text_needs_code_page(const char *text) {
  for (; *text; text++) {
    if (!utf8_is_ascii((char[]){*text, '\0'}) && !utf8_is_continuation(*text) && *text != '\xC2') {
      return true;
    }
  }
  return false;
}

static void code_page_warn(const Table *table, const char *code_page, Diagnostics *diagnostics) {
  for (size_t i = 0; i < table->cells.count; i++) {
    const TableCell *cell = &table->cells.items[i];
    if (text_needs_code_page(cell->text)) {
      const Origin origin = cell_origin(table, cell);
      diagnostics_warn(diagnostics, &origin,
                       "the text is not UTF-8, so %s was assumed, which gives '%s'", code_page,
                       utf8_excerpt(cell->text).text);
      return;
    }
  }
}

bool workbook_read_csv(Workbook *book, const char *path, const Origin *cited_at,
                       Diagnostics *diagnostics) {
  Text text;
  Table *table = workbook_add(book, path, "", diagnostics->error);
  if (!table || !text_read(&text, path, cited_at, diagnostics->error)) {
    return false;
  }
  const CsvReader best = text_split_best(&text, path);
  *table = best.table;
  if (!best.ok) {
    *diagnostics->error = best.error;
  } else if (text.guessed) {
    code_page_warn(table, text.guessed, diagnostics);
  }
  text_free(&text);
  return best.ok;
}
