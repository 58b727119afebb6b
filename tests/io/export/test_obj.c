#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/export/obj.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

enum { LINE_SIZE = 256 };
static const double HALF_NANOMETRE = 0.501e-9;

/* Reads a line that must start with `keyword`, and returns the rest of it. */
static char *line_read(FILE *stream, char line[LINE_SIZE], const char *keyword) {
  assert_non_null(fgets(line, LINE_SIZE, stream));
  assert_memory_equal(line, keyword, strlen(keyword));
  return line + strlen(keyword);
}

static void lengths_expect(FILE *stream, const char *keyword, const double *lengths, int count) {
  char line[LINE_SIZE];
  char *rest = line_read(stream, line, keyword);
  for (int i = 0; i < count; i++) {
    assert_near(strtod(rest, &rest), lengths[i], HALF_NANOMETRE);
  }
  assert_string_equal(rest, "\n");
}

static void sheet_expect(FILE *stream, const Sheet *sheet, const char *name_line, unsigned first) {
  char line[LINE_SIZE], expected[LINE_SIZE];
  assert_string_equal(line_read(stream, line, "o "), name_line);
  for (size_t i = 0; i < sheet->vertex_count; i++) {
    const Vec3 p = sheet->vertices[i].position;
    lengths_expect(stream, "v ", (double[]){p.x, p.y, p.z}, 3);
  }
  for (size_t i = 0; i < sheet->vertex_count; i++) {
    const float *flat = sheet->vertices[i].flat;
    lengths_expect(stream, "vt ", (double[]){flat[WARP], flat[WEFT]}, 2);
  }
  for (size_t i = 0; i < sheet->triangle_count; i++) {
    const uint32_t *corner = sheet->triangles[i].corner;
    const unsigned a = first + corner[0], b = first + corner[1], c = first + corner[2];
    snprintf(expected, sizeof expected, "%u/%u %u/%u %u/%u\n", a, a, b, b, c, c);
    assert_string_equal(line_read(stream, line, "f "), expected);
  }
}

static void two_sheets_read_back_to_the_nanometre(void **state) {
  (void)state;
  Sheet sheets[] = {sheet_square((Vec3){0, 0, -1e-9}, M_PI, 40),
                    sheet_square((Vec3){-1000, 0.9999999996, 1.0 / 3}, 0.01, 3)};
  sheets[1].name = "left sleeve\n#2";
  const char *path = scratch_path("two.obj");
  Error error;
  assert_ok(obj_write(path, &(Surface){0, sheets, 2}, &error), &error);

  FILE *stream = fopen(path, "r");
  assert_non_null(stream);
  char line[LINE_SIZE];
  line_read(stream, line, "#");
  sheet_expect(stream, &sheets[0], "square\n", 1);
  sheet_expect(stream, &sheets[1], "left_sleeve__2\n", 1 + 40 * 40);
  assert_int_equal(fgetc(stream), EOF);
  fclose(stream);
  sheet_free(&sheets[0]);
  sheet_free(&sheets[1]);
}

static void a_value_that_cannot_be_written_leaves_no_file(void **state) {
  (void)state;
  const double values[] = {NAN, -INFINITY, 1e30};
  Sheet sheet = sheet_square((Vec3){0, 0, 0}, 1, 3);
  const char *path = scratch_path("bad.obj");
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
    sheet.vertices[4].position.y = values[i];
    Error error;
    assert_false(obj_write(path, &(Surface){0, &sheet, 1}, &error));
    assert_contains(error.message, "vertex 4");
    assert_int_not_equal(access(path, F_OK), 0);
  }
  sheet_free(&sheet);
}

static void a_missing_folder_is_named(void **state) {
  (void)state;
  Error error;
  assert_false(obj_write(scratch_path("absent/a.obj"), &(Surface){0}, &error));
  assert_contains(error.message, "absent/a.obj: cannot write");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(two_sheets_read_back_to_the_nanometre),
      cmocka_unit_test(a_value_that_cannot_be_written_leaves_no_file),
      cmocka_unit_test(a_missing_folder_is_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
