/* Workbooks of Excel 5 to 2003, built here a record at a time. */
#include <string.h>

#include "io/fabric/files.h"
#include "io/table/workbook.h"

/* The file is a header, and a sector each for the links and the directory. Then comes the stream.
 */
enum {
  SECTOR = 512,
  STREAM_SECTORS = 8,
  LINKS = SECTOR,
  DIRECTORY = 2 * SECTOR,
  STREAM = 3 * SECTOR
};
enum { BEGIN = 0x809, END = 0x0A, CONTINUE = 0x3C, SHEET = 0x85, NUMBER = 0x203, FORMULA = 0x06 };

typedef struct {
  char bytes[STREAM + STREAM_SECTORS * SECTOR];
  size_t end, sheet_entry;
} Builder;

static void number_put(Builder *builder, size_t offset, uint32_t value) {
  for (size_t i = 0; i < sizeof value; i++) {
    builder->bytes[offset + i] = (char)(value >> (8 * i));
  }
}

static void record_put(Builder *builder, uint32_t kind, const char *data, size_t size) {
  number_put(builder, builder->end, kind | (uint32_t)size << 16);
  memcpy(builder->bytes + builder->end + 4, data, size);
  builder->end += 4 + size;
}

#define RECORD(builder, kind, data) record_put(builder, kind, data, sizeof(data) - 1)
/* The row, column and style of a cell. Each is an octal escape. */
#define AT(row, column, style) row "\0" column "\0" style "\0"

static Builder workbook_begin(bool unicode) {
  Builder builder = {"\xD0\xCF\x11\xE0", .end = STREAM};
  memset(builder.bytes + 80, 0xFF, DIRECTORY - 80); /* no further sector of links, and no link */
  number_put(&builder, 30, 9);                      /* sectors of 2^9 bytes */
  number_put(&builder, 48, 1);                      /* the directory's sector */
  for (uint32_t sector = 2; sector <= STREAM_SECTORS; sector++) {
    number_put(&builder, LINKS + 4 * sector, sector + 1);
  }
  const size_t entry = DIRECTORY + 128;
  const char *name = unicode ? "Workbook" : "Book";
  for (size_t i = 0; name[i]; i++) {
    builder.bytes[entry + 2 * i] = name[i];
  }
  number_put(&builder, entry + 66, 2);  /* it is a stream */
  number_put(&builder, entry + 116, 2); /* which starts in this sector */
  number_put(&builder, entry + 120, STREAM_SECTORS * SECTOR);
  record_put(&builder, BEGIN, unicode ? "\0\6" : "\0\5", 2);
  builder.sheet_entry = builder.end + 4;
  RECORD(&builder, SHEET, "\0\0\0\0\0\0\0\0");
  return builder;
}

static void sheet_begin(Builder *builder) {
  RECORD(builder, END, "");
  number_put(builder, builder->sheet_entry, (uint32_t)(builder->end - STREAM));
  RECORD(builder, BEGIN, "");
}

static const char *workbook_save(const Builder *builder) {
  return scratch_bytes("lab.xls", builder->bytes, sizeof builder->bytes);
}

/* `expected` is all the cells in order, each followed by a bar. */
static void assert_cells(Builder *builder, const char *expected) {
  RECORD(builder, END, "");
  Workbook book = {0};
  Error error;
  assert_ok(workbook_read_xls(&book, workbook_save(builder), &error), &error);
  char cells[SECTOR] = "", *end = cells;
  for (size_t i = 0; i < book.items[0].cells.count; i++) {
    end = stpcpy(stpcpy(end, book.items[0].cells.items[i].text), "|");
  }
  workbook_free(&book);
  assert_string_equal(cells, expected);
}

/* Each literal is a field of its record. */
// clang-format off
static void numbers_are_read_in_every_form_and_style(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  RECORD(&builder, 0x41E, "\xA4\0\2\0\0" "0%");
  RECORD(&builder, 0xE0, "\0\0\0\0");
  RECORD(&builder, 0xE0, "\0\0\xA4\0");
  RECORD(&builder, 0xE0, "\0\0\x0E\0");
  sheet_begin(&builder);
  RECORD(&builder, NUMBER, AT("\2", "\0", "\2") "\0\0\0\0\0\0\xF8\x3F");
  RECORD(&builder, NUMBER, AT("\0", "\0", "\1") "\0\0\0\0\0\0\xE0\x3F");
  RECORD(&builder, 0x27E, AT("\0", "\1", "\0") "\0\0\xF8\x3F");
  RECORD(&builder, 0xBD, AT("\1", "\0", "\0") "\xF6\xFF\xFF\xFF" "\1\0" "\xD3\0\0\0" "\1\0");
  assert_cells(&builder, "50 %|1.5|-3|52 %|a date|");
}

static void formulas_give_their_results_and_charts_nothing(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  sheet_begin(&builder);
  RECORD(&builder, NUMBER, AT("\0", "\0", "\0") "\0\0\0\0\0\0\0\0");
  RECORD(&builder, FORMULA, AT("\0", "\0", "\0") "\0\0\0\0\0\0\x04\x40");
  RECORD(&builder, FORMULA, AT("\0", "\1", "\0") "\0\0\0\0\0\0\xFF\xFF");
  RECORD(&builder, 0x207, "\2\0\0F4");
  RECORD(&builder, FORMULA, AT("\0", "\2", "\0") "\2\0\x2A\0\0\0\xFF\xFF");
  RECORD(&builder, 0x205, AT("\0", "\3", "\0") "\1\0");
  RECORD(&builder, BEGIN, "");
  RECORD(&builder, NUMBER, AT("\0", "\0", "\0") "\0\0\0\0\0\0\xF8\x3F");
  RECORD(&builder, END, "");
  assert_cells(&builder, "2.5|F4|#N/A|true or false|");
}

static void a_zero_that_awaits_calculation_is_no_result(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  sheet_begin(&builder);
  RECORD(&builder, FORMULA, AT("\0", "\0", "\0") "\0\0\0\0\0\0\0\0" "\0\0");
  RECORD(&builder, FORMULA, AT("\0", "\1", "\0") "\0\0\0\0\0\0\0\0" "\2\0");
  assert_cells(&builder, "0|" CELL_UNCALCULATED "|");
}

static void a_merged_cell_shows_in_all_of_its_range(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  sheet_begin(&builder);
  RECORD(&builder, NUMBER, AT("\0", "\1", "\0") "\0\0\0\0\0\0\xF8\x3F");
  RECORD(&builder, NUMBER, AT("\2", "\0", "\0") "\0\0\0\0\0\0\0\0");
  RECORD(&builder, 0xE5, "\1\0" "\0\0" "\1\0" "\1\0" "\1\0");
  RECORD(&builder, END, "");
  Workbook book = {0};
  Error error;
  assert_ok(workbook_read_xls(&book, workbook_save(&builder), &error), &error);
  assert_string_equal(table_cell_shown(book.items, 1, 1)->text, "1.5");
  assert_null(table_cell_shown(book.items, 2, 1));
  assert_null(table_cell_shown(book.items, 1, 0));
  workbook_free(&book);
}

static void a_string_may_run_on_and_change_its_width(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  RECORD(&builder, 0xFC, "\2\0\0\0\2\0\0\0" "\3\0\x08\1\0" "g\xB2");
  RECORD(&builder, CONTINUE, "\1\x4C\x7D" "ru");
  RECORD(&builder, CONTINUE, "ns" "\1\0\0W");
  sheet_begin(&builder);
  RECORD(&builder, 0xFD, AT("\0", "\0", "\0") "\1\0\0\0");
  RECORD(&builder, 0xFD, AT("\0", "\1", "\0") "\0\0\0\0");
  assert_cells(&builder, u8"W|g\u00B2\u7D4C|");
}
// clang-format on

static void excel_95_has_its_text_in_a_code_page(void **state) {
  (void)state;
  Builder builder = workbook_begin(false);
  RECORD(&builder, 0x42, "\xA4\3"); /* 932, Japanese */
  sheet_begin(&builder);
  RECORD(&builder, 0x204, AT("\0", "\0", "\0") "\2\0\x8C\x6F");
  assert_cells(&builder, u8"\u7D4C|");
}

static void damage_and_passwords_are_refused(void **state) {
  (void)state;
  Builder builder = workbook_begin(true);
  sheet_begin(&builder);
  assert_path_refused(workbook_save(&builder), "a sheet is missing or cut short");
  number_put(&builder, LINKS + 4, 1); /* the directory's chain runs in a circle */
  RECORD(&builder, 0xFD, AT("\0", "\0", "\0") "\7\0\0\0");
  assert_path_refused(workbook_save(&builder), "a cell's text is missing");
  builder = workbook_begin(true);
  RECORD(&builder, 0x2F, "");
  assert_path_refused(workbook_save(&builder), "has a password");
  builder = workbook_begin(true);
  for (int sheet = 0; sheet < WORKBOOK_MAX_SHEETS; sheet++) {
    RECORD(&builder, SHEET, "");
  }
  assert_path_refused(workbook_save(&builder), "over the limit of 256 sheets");
}

int xls_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers_are_read_in_every_form_and_style),
      cmocka_unit_test(formulas_give_their_results_and_charts_nothing),
      cmocka_unit_test(a_zero_that_awaits_calculation_is_no_result),
      cmocka_unit_test(a_merged_cell_shows_in_all_of_its_range),
      cmocka_unit_test(a_string_may_run_on_and_change_its_width),
      cmocka_unit_test(excel_95_has_its_text_in_a_code_page),
      cmocka_unit_test(damage_and_passwords_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
