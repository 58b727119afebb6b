/* Each limit of docs/limits.md is met with a clear refusal, in little memory and time. So is each
 * input that would take time as the square of its size, if it were read in the plainest way. */
#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

#include "base/diagnostics.h"
#include "limits/parts.h"
#include "limits/resource_limit.h"
#include "support/check.h"
#include "support/workbook.h"

#define CLOTH "{fabric: wool-plain, size: [1, 1], particles: 3, position: [0, 0, 9]}"
#define SCENE "duration: 1\ncloths: [" CLOTH "]\n"
#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define SIXTY_FOUR "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"

enum { MEBIBYTE = 1024 * 1024, LINES_PER_MEBIBYTE = MEBIBYTE / 64 };

/* `message` is NULL for an input that must be read. */
static void assert_outcome(const char *path, const char *override, const char *message) {
  const Error error = confined_check(path, override);
  if (message) {
    assert_contains(error.message, message);
  }
  assert_ok(error.status == (message ? DRAPE_BAD_INPUT : DRAPE_OK), &error);
}

static void assert_scene(const char *yaml, const char *message) {
  assert_outcome(scratch_text("scene.yaml", yaml), NULL, message);
}

static void assert_override(const char *override, const char *message) {
  assert_outcome(scratch_text("scene.yaml", SCENE), override, message);
}

static void assert_fabric(const char *path, const char *message) {
  assert_override(label_of("cloths.0.fabric=%s", path).text, message);
}

static void assert_workbook(WorkbookParts parts, const char *message) {
  assert_true(workbook_write(scratch_path("lab.xlsx"), parts));
  assert_fabric("lab.xlsx", message);
}

static void assert_mesh(const char *name, size_t uses, const char *message) {
  const Origin obstacle = label_of("- {shape: mesh, file: '%s'}\n", name);
  assert_scene(spell({SCENE "obstacles:\n", 1}, {obstacle.text, uses}), message);
}

/* It takes no room on the disk. */
static const char *hollow_file(const char *name, off_t mebibytes) {
  const char *path = scratch_text(name, "");
  assert_int_equal(truncate(path, mebibytes * MEBIBYTE), 0);
  return path;
}

static void files_have_a_greatest_size(void **state) {
  (void)state;
  assert_outcome(hollow_file("huge.yaml", 4096), NULL, "larger than the limit of 16 MiB");
  skip_if_quick();
  assert_fabric(hollow_file("huge.csv", 17), "larger than the limit of 16 MiB");
  assert_fabric(hollow_file("huge.u3m", 17), "larger than the limit of 16 MiB");
  const char *workbook = scratch_text("huge.xls", "\xD0\xCF\x11\xE0");
  assert_int_equal(truncate(workbook, (off_t)257 * MEBIBYTE), 0);
  assert_fabric(workbook, "larger than the limit of 256 MiB");
  assert_mesh(hollow_file("huge.obj", 1025), 1, "larger than the limit of 1024 MiB");
  assert_mesh(hollow_file("large.obj", 1024), 65, "limit of 100000 files or 64 GiB");
}

static void yaml_cannot_nest_or_multiply_without_end(void **state) {
  (void)state;
  assert_scene(spell({"[", 100000}), "scene.yaml:1: over the limit of 32 levels");
  assert_scene(spell({"- &a 1\n", 1}, {"- &a [*a, *a, *a]\n", 99}), "limit of 1000000 values");
  skip_if_quick();
  assert_scene(spell({"- &a ", 1}, {SIXTY_FOUR, 64}, {"\n- *a", 20000}), "limit of 1000000 values");
  assert_scene(spell({"- &a@ 1\n", 257}), "scene.yaml:257: over the limit of 256 anchors");
  assert_scene(spell({"k@: 1\n", 257}), "scene.yaml:257: over the limit of 256 keys");
  assert_scene(spell({SIXTY_FOUR, 65}), "limit of 4096 bytes");
  assert_scene(spell({"%TAG !t@! x\n", 100000}), "scene.yaml:1: YAML's %TAG directive");
}

static void a_scene_has_only_so_much_of_each_thing(void **state) {
  (void)state;
  assert_override("cloths.0.particles=1000001", "1000000");
  assert_override("cloths.0.particles=1000000", "1000000 x 1000000 particles needs");
  assert_override("duration=33334", "limit of 1000000 frames");
  assert_override("output.size=[8193, 100]", "8192");
  assert_override("output.size=[8192, 8192]", NULL);
  assert_override(spell({"cloths=[", 1}, {CLOTH ",", 1001}, {"]", 1}), "limit of 1000");
  assert_override(spell({"obstacles=[", 1}, {"0,", 10001}, {"]", 1}), "limit of 10000");
  assert_override(spell({"cloths.0.pins=[", 1}, {"0,", 10001}, {"]", 1}), "limit of 10000");
  assert_override(spell({"obstacles=[{shape: plane, motion: [", 1}, {"0,", 100001}, {"]}]", 1}),
                  "limit of 100000");
}

static void a_pattern_is_bounded(void **state) {
  (void)state;
  assert_override(spell({"cloths.0.holes=[", 1}, {"0,", 201}, {"]", 1}), "limit of 200");
  assert_override(
      spell({"cloths=[{fabric: wool-plain, outline: [", 1}, {"[@, 0],", 2001}, {"]}]", 1}),
      "limit of 2000");
  assert_override("cloths=[{fabric: wool-plain, outline: [[0, 0], [9, 0], [0, 9]], spacing: 1 mm}]",
                  "limit");
}

static void tables_and_json_are_bounded(void **state) {
  (void)state;
  assert_fabric(scratch_text("a.csv", spell({"\n", 2000}, {",", 2000}, {"1\n", 1})),
                "limit of 4000000 cells");
  assert_fabric(scratch_text("a.u3m", spell({"[", 3000})), "maximum parsing depth");
  assert_fabric(scratch_text("a.u3m", spell({"[", 1}, {"{},", 100000})), "limit of 100000 lists");
  skip_if_quick();
  assert_fabric(scratch_text("a.csv", spell({"name,W\n", 1}, {"F@,15\n", 100001})),
                "limit of 100000 fabrics");
}

static void a_workbook_cannot_multiply_its_xml(void **state) {
  (void)state;
  assert_workbook((WorkbookParts){{"<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"}}, "has a DOCTYPE");
  assert_workbook((WorkbookParts){{spell({"<a>", 257})}}, "limit of 256 levels of nesting");
  const char *sheets = spell({"<a><sheets>", 1}, {"<sheet id='a'/>", 257}, {"</sheets></a>", 1});
  assert_workbook((WorkbookParts){{[PART_SHEET_LIST] = sheets}}, "limit of 256 sheets");
  assert_workbook(
      (WorkbookParts){{[PART_SHEET_LIST] = sheets, [PART_TWILL] = spell({SIXTY_FOUR, 20000})}},
      "lab.xlsx: it unpacks to more than the limit of 256 MiB");
}

static void a_workbook_cannot_unpack_without_end(void **state) {
  (void)state;
  skip_if_quick();
  assert_workbook((WorkbookParts){{spell({SIXTY_FOUR, (size_t)65 * LINES_PER_MEBIBYTE})}},
                  "xl/1.xml unpacks to more than the limit of 64 MiB");
  assert_workbook((WorkbookParts){{spell({"<a>", 1}, {"<b/>", 2000000})}},
                  "limit of 2000000 XML elements");
  const char *string = spell({"<a><si><t>", 1}, {SIXTY_FOUR, 8}, {"</t></si></a>", 1});
  const char *uses =
      spell({"<a><sheetData>", 1}, {"<row><c t='s'/></row>", 600000}, {"</sheetData></a>", 1});
  assert_workbook((WorkbookParts){{[PART_TWILL] = uses, [PART_STRINGS] = string}},
                  "limit of 256 MiB");

  zipFile archive = zipOpen(scratch_path("lab.xlsx"), APPEND_STATUS_CREATE);
  for (int i = 0; i <= 10000; i++) {
    assert_int_equal(zipOpenNewFileInZip(archive, "a", NULL, NULL, 0, NULL, 0, NULL, 0, 0), ZIP_OK);
  }
  zipClose(archive, NULL);
  assert_fabric("lab.xlsx", "limit of 10000 parts");
}

static void meshes_are_bounded(void **state) {
  (void)state;
  assert_mesh(scratch_text("a.obj", spell({TRIANGLE "f", 1}, {" 1", 10001})), 1,
              "a.obj:5: a face of 10001 corners is over the limit of 10000");
  skip_if_quick();
  const char *face = spell({"f", 1}, {" 1", 10000}, {"\n", 1});
  assert_mesh(scratch_text("a.obj", spell({TRIANGLE, 1}, {face, 100})), 1,
              "a.obj:104: over the limit on faces");
  for (int i = 0; i < 1000; i++) {
    scratch_text(label_of("s%d.obj", i).text, TRIANGLE);
  }
  assert_mesh("s#.obj", 101, "limit of 100000 files");
  if (confined_has_caps()) {
    scratch_text("s0.obj", spell({TRIANGLE, 30000}));
    assert_mesh("s#.obj", 1, "1000 shapes of 90000 vertices need more memory than there is");
  }
}

static void awkward_inputs_take_linear_time(void **state) {
  (void)state;
  skip_if_quick();
  /* A wide table whose only value is at its end, and a long name that stands for many rows. */
  assert_fabric(scratch_text("a.csv", spell({"x,", 50000}, {"W\n", 1}, {"y,", 50000}, {"15\n", 1})),
                NULL);
  assert_fabric(scratch_text("a.csv", spell({"name,specimen,W\n", 1}, {SIXTY_FOUR, 30000},
                                            {",@,15\n", 20000})),
                NULL);
  /* A very long tag, and a shared string of many runs that many cells use. */
  const char *tag = spell({"<a b='", 1}, {SIXTY_FOUR, (size_t)16 * LINES_PER_MEBIBYTE}, {"'/>", 1});
  const char *runs = spell({"<a><si>", 1}, {"<r/>", 100000}, {"</si></a>", 1});
  const char *uses =
      spell({"<a><sheetData>", 1}, {"<row><c t='s'/></row>", 100000}, {"</sheetData></a>", 1});
  assert_workbook((WorkbookParts){{[PART_TWILL] = uses, [PART_STRINGS] = runs, [PART_SATIN] = tag}},
                  "no fabric was found");
}

int refusal_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(files_have_a_greatest_size),
      cmocka_unit_test(yaml_cannot_nest_or_multiply_without_end),
      cmocka_unit_test(a_scene_has_only_so_much_of_each_thing),
      cmocka_unit_test(a_pattern_is_bounded),
      cmocka_unit_test(tables_and_json_are_bounded),
      cmocka_unit_test(a_workbook_cannot_multiply_its_xml),
      cmocka_unit_test(a_workbook_cannot_unpack_without_end),
      cmocka_unit_test(meshes_are_bounded),
      cmocka_unit_test(awkward_inputs_take_linear_time),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
