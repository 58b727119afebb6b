/* CSV and its kin, through libcsv. The separator is the one that sets the most numbers apart. */
#include <csv.h>
#include <string.h>

#include "base/text.h"
#include "io/table/book.h"

/* Of equals, the first wins: a comma may be a decimal one. */
static const char SEPARATORS[] = "\t;|,";

typedef struct {
  Table table;
  Cell next;
  size_t numbers_in_row, numbers; /* the total leaves out rows of a single cell */
  bool ok;
  Error error;
} Splitter;

static bool cell_is_one_number(const Cell *cell) {
  return cell_is_numeric(cell) && !strpbrk(cell->text, "\t;|") &&
         strchr(cell->text, ',') == strrchr(cell->text, ',');
}

/* The arguments of these two are untyped because libcsv calls them. */
static void splitter_take_cell(void *text, size_t length, void *state) {
  Splitter *splitter = state;
  Table *table = &splitter->table;
  const size_t before = table->cells.count;
  splitter->ok = splitter->ok && table_add(table, splitter->next, text, length, &splitter->error);
  splitter->numbers_in_row +=
      table->cells.count > before && cell_is_one_number(&table->cells.items[before]);
  splitter->next.column++;
}

static void splitter_end_row(int terminator, void *state) {
  (void)terminator;
  Splitter *splitter = state;
  splitter->numbers += splitter->next.column > 1 ? splitter->numbers_in_row : 0;
  splitter->numbers_in_row = 0;
  splitter->next.row++;
  splitter->next.column = 0;
}

/* Feeds a line at a time, so that each cell knows its own. */
static void splitter_feed(Splitter *splitter, struct csv_parser *parser, const char *text) {
  int open_since = 0; /* the line on which an unfinished row began */
  while (splitter->ok && *text) {
    const size_t length = strcspn(text, "\n");
    const int row = splitter->next.row;
    splitter->next.line++;
    if (csv_parse(parser, text, length, splitter_take_cell, splitter_end_row, splitter) != length ||
        csv_parse(parser, "\n", 1, splitter_take_cell, splitter_end_row, splitter) != 1) {
      splitter->ok = error_memory(&splitter->error);
    }
    if (splitter->next.row > row) {
      open_since = 0;
    } else if (open_since == 0) {
      open_since = splitter->next.line;
    }
    text += length + (text[length] == '\n');
  }
  if (splitter->ok && open_since > 0) { /* it would swallow the rows after it */
    splitter->ok = error_at(&splitter->error, splitter->table.path, open_since,
                            "a quotation mark is never closed");
  }
}

static int byte_is_space(unsigned char byte) {
  return byte == ' ';
}

static Splitter text_split(const Text *text, const char *path, char separator) {
  Splitter splitter = {.table = {.path = path, .separator = separator}, .ok = true};
  struct csv_parser parser;
  csv_init(&parser, CSV_REPALL_NL);
  csv_set_delim(&parser, (unsigned char)separator);
  csv_set_space_func(&parser, byte_is_space);
  splitter_feed(&splitter, &parser, text->bytes);
  csv_free(&parser);
  return splitter;
}

static bool splitter_lacked_memory(const Splitter *splitter) {
  return splitter->error.status == DRAPE_FAILED;
}

static Splitter text_split_best(const Text *text, const char *path) {
  Splitter best = {0};
  for (const char *separator = SEPARATORS; *separator && !splitter_lacked_memory(&best);
       separator++) {
    const bool last_resort = !separator[1] && !best.table.path;
    if (strchr(text->bytes, *separator) || last_resort) {
      Splitter rival = text_split(text, path, *separator);
      if (!best.table.path || rival.numbers > best.numbers || splitter_lacked_memory(&rival)) {
        table_free(&best.table);
        best = rival;
      } else {
        table_free(&rival.table);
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

static void guess_warn(const Table *table, const char *code_page, Diagnostics *diagnostics) {
  for (size_t i = 0; i < table->cells.count; i++) {
    const Cell *cell = &table->cells.items[i];
    if (text_needs_code_page(cell->text)) {
      const Origin origin = cell_origin(table, cell);
      diagnostics_warn(diagnostics, &origin,
                       "the text is not UTF-8, so %s was assumed, which gives '%s'", code_page,
                       utf8_excerpt(cell->text).text);
      return;
    }
  }
}

bool book_read_delimited(Book *book, const char *path, const Origin *cited_at,
                         Diagnostics *diagnostics) {
  Text text;
  Table *table = book_add(book, path, "", diagnostics->error);
  if (!table || !text_read(&text, path, cited_at, diagnostics->error)) {
    return false;
  }
  const Splitter best = text_split_best(&text, path);
  *table = best.table;
  if (!best.ok) {
    *diagnostics->error = best.error;
  } else if (text.guessed) {
    guess_warn(table, text.guessed, diagnostics);
  }
  text_free(&text);
  return best.ok;
}
