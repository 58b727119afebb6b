/* Workbooks. plain.xlsx and plain.xls hold PLAIN_TABLE, as written by XlsxWriter and by xlwt. The
 * first has it over two sheets and a hidden third, with percentages, a formula and a raised 2. */
#include "io/fabric/files.h"
#include "support/workbook.h"

#define WEIGHT(cell) SHEET("<row>" TEXT("W") cell "</row><row>" TEXT("G") NUMBER(1) "</row>")

static const char *workbook_of(const char *first, const char *second) {
  const char *path = scratch_path("lab.xlsx");
  assert_true(workbook_write(path, (WorkbookParts){{[PART_TWILL] = first, [PART_SATIN] = second}}));
  return path;
}

static void workbooks_give_what_their_text_does(void **state) {
  (void)state;
  assert_plain(SOURCE_DIR "/tests/io/fabric/plain.xlsx", 2);
  assert_plain(SOURCE_DIR "/tests/io/fabric/plain.xls", 2);
}

static void a_sheet_with_its_own_weight_is_a_fabric(void **state) {
  (void)state;
  const FabricList *list =
      &path_load(workbook_of(WEIGHT(NUMBER(15)), WEIGHT(NUMBER(12.125))))->list;
  assert_int_equal(list->count, 2);
  assert_string_equal(list->items[1].fabric.name, "Satin");
  assert_near(list->items[1].fabric.value[FABRIC_WEIGHT][WARP], 0.12125, 1e-12);
}

static void cells_that_only_look_like_numbers_are_refused(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {WEIGHT("<c s='1'><v>45413</v></c>"), "lab.xlsx: cell Twill!B1: W: expected a mass per area"},
      {WEIGHT("<c><f>A9*2</f><v/></c>"), "a formula without its result"},
      {WEIGHT("<c t='e'><v>#DIV/0!</v></c>"), "not '#DIV/0!'"},
      {WEIGHT("<c t='b'><v>1</v></c>"), "not 'true or false'"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_path_refused(workbook_of(CASES[i][0], SHEET("")), CASES[i][1]);
  }
}

/* A spreadsheet program says how it calculated; a library does not, or asks for it to be done. */
static void a_formula_gives_zero_only_if_it_was_calculated(void **state) {
  (void)state;
#define CALCULATED(settings)                                                                       \
  "<workbook><sheets><sheet name='Twill' r:id='a'/></sheets>" settings "</workbook>"
  static const char *const BOOKS[] = {CALCULATED("<calcPr calcId='191029'/>"), CALCULATED(""),
                                      CALCULATED("<calcPr fullCalcOnLoad='1'/>")};
  static const char CELLS[] = SHEET(
      "<row>" TEXT("W") TEXT("2HB") "</row><row>" NUMBER(15) "<c><f>A9*2</f><v>0</v></c></row>");
  for (size_t i = 0; i < COUNT_OF(BOOKS); i++) {
    const char *path = scratch_path("lab.xlsx");
    assert_true(workbook_write(
        path, (WorkbookParts){{[PART_TWILL] = CELLS, [PART_SHEET_LIST] = BOOKS[i]}}));
    assert_int_equal(path_try(path, NULL)->ok, i == 0);
  }
}

static void damaged_workbooks_are_refused(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"<worksheet><sheetData>", "its part xl/1.xml is damaged"},
      {WEIGHT("<c t='s'><v>7</v></c>"), "a cell's text is missing"},
      {WEIGHT("<c r='A1'><v>7</v></c>"), "out of order"},
      {WEIGHT("<c r='ZZZZZZZZZ1'><v>7</v></c>"), "outside its sheet"},
      {SHEET("<row r='1000000'><c r='ZZ1000000'><v>7</v></c></row>"), "over the limit"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_path_refused(workbook_of(CASES[i][0], SHEET("")), CASES[i][1]);
  }
  assert_path_refused(scratch_text("cut.xlsx", "PK\3\4 and no more"), "damaged or cut short");
  assert_path_refused(scratch_text("cut.xls", "\xD0\xCF\x11\xE0 and no more"), "is damaged");
}

int excel_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(workbooks_give_what_their_text_does),
      cmocka_unit_test(a_sheet_with_its_own_weight_is_a_fabric),
      cmocka_unit_test(cells_that_only_look_like_numbers_are_refused),
      cmocka_unit_test(a_formula_gives_zero_only_if_it_was_calculated),
      cmocka_unit_test(damaged_workbooks_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
