#include <string.h>

#include "render/draw/image.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

enum { SIZE = 64 };
static const Colour RED = {1, 0, 0};

static Canvas canvas_black(int height) {
  Canvas canvas;
  Error error;
  assert_ok(canvas_create(&canvas, SIZE, height, &error), &error);
  return canvas;
}

/* Pixels' worth of red from column `left` up to `right`. */
static double ink_between(const Canvas *canvas, int left, int right) {
  double ink = 0;
  for (int y = 0; y < canvas->height; y++) {
    for (int x = left; x < right; x++) {
      ink += canvas_pixel(canvas, x, y).red / 255.0;
    }
  }
  return ink;
}

static void a_rectangle_inks_its_area_within_the_canvas(void **state) {
  (void)state;
  Canvas canvas = canvas_black(SIZE);
  canvas_rectangle(&canvas, (Point2D){-5, 10.25}, (Point2D){20.5, 30}, RED);
  assert_near(ink_between(&canvas, 0, SIZE), 20.5 * 19.75, 0.2);
  canvas_destroy(&canvas);
}

static void a_slanting_line_inks_its_area(void **state) {
  (void)state;
  Canvas canvas = canvas_black(SIZE);
  canvas_lines(&canvas, &(Segment2D){{10, 10}, {40, 50}}, 1, 4, RED);
  assert_near(ink_between(&canvas, 0, SIZE), 50 * 4 + M_PI * 2 * 2, 1);
  canvas_destroy(&canvas);
}

static void every_printable_character_has_its_own_glyph(void **state) {
  (void)state;
  enum { FIRST = ' ', COUNT = '~' - FIRST + 1 };
  Canvas glyphs[COUNT];
  for (int i = 0; i < COUNT; i++) {
    const char text[] = {(char)(FIRST + i), '\0'};
    Glyph glyph;
    glyph_read(&glyph, text);
    assert_true(glyph.count < GLYPH_MAX_SEGMENTS);
    glyphs[i] = canvas_black(SIZE);
    canvas_text(&glyphs[i], (Point2D){10, 40}, text, &(TextStyle){20, RED, ALIGN_LEFT});
    assert_true(ink_between(&glyphs[i], 0, 10) == 0);
    assert_true(ink_between(&glyphs[i], 10 + (int)ceil(text_width(text, 20)), SIZE) == 0);
    for (int other = 0; other < i; other++) {
      assert_true(memcmp(glyphs[i].pixels, glyphs[other].pixels,
                         (size_t)SIZE * SIZE * CANVAS_CHANNELS) != 0);
    }
  }
  for (int i = 0; i < COUNT; i++) {
    canvas_destroy(&glyphs[i]);
  }
}

static void a_character_of_several_bytes_is_one_glyph(void **state) {
  (void)state;
  assert_near(text_width("µ", 10), text_width("u", 10), 1e-12);
  assert_near(text_width("絹", 10), text_width("é", 10), 1e-12);
}

static void text_aligns_to_its_anchor(void **state) {
  (void)state;
  Canvas right = canvas_black(SIZE), centred = canvas_black(SIZE);
  canvas_text(&right, (Point2D){32, 40}, "HH", &(TextStyle){14, RED, ALIGN_RIGHT});
  canvas_text(&centred, (Point2D){32, 40}, "HH", &(TextStyle){14, RED, ALIGN_CENTRE});
  assert_near(ink_between(&right, 32, SIZE), 0, 0);
  assert_near(ink_between(&centred, 32, SIZE) / ink_between(&right, 0, 32), 0.5, 0.02);
  canvas_destroy(&right);
  canvas_destroy(&centred);
}

static void sample_draw(Canvas *canvas) {
  canvas_rectangle(canvas, (Point2D){3, 3.5}, (Point2D){60, 50}, (Colour){0.2, 0.4, 0.6});
  canvas_text(canvas, (Point2D){4, 42}, "g8", &(TextStyle){30, RED, ALIGN_LEFT});
}

static void bands_make_the_same_file_as_a_whole_canvas(void **state) {
  (void)state;
  Error error;
  Canvas whole = canvas_black(SIZE);
  sample_draw(&whole);
  assert_ok(image_write(scratch_path("whole.png"), &whole, &error), &error);

  Image image;
  assert_ok(image_begin(&image, scratch_path("bands.png"), SIZE, SIZE, &error), &error);
  for (int top = 0; top < SIZE; top += SIZE / 4) {
    Canvas band = canvas_black(SIZE / 4);
    band.top = top;
    sample_draw(&band);
    assert_ok(image_append(&image, &band), &error);
    canvas_destroy(&band);
  }
  assert_ok(image_commit(&image), &error);

  const char *const names[] = {"whole.png", "bands.png"};
  for (int i = 0; i < 2; i++) {
    Canvas read = canvas_read(scratch_path(names[i]));
    assert_memory_equal(read.pixels, whole.pixels, (size_t)SIZE * SIZE * CANVAS_CHANNELS);
    canvas_destroy(&read);
  }
  canvas_destroy(&whole);
}

static void a_failure_in_libpng_is_an_error(void **state) {
  (void)state;
  Image image;
  Error error;
  assert_false(image_begin(&image, scratch_path("empty.png"), 0, 0, &error));
  assert_contains(error.message, "empty.png: cannot write");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_rectangle_inks_its_area_within_the_canvas),
      cmocka_unit_test(a_slanting_line_inks_its_area),
      cmocka_unit_test(every_printable_character_has_its_own_glyph),
      cmocka_unit_test(a_character_of_several_bytes_is_one_glyph),
      cmocka_unit_test(text_aligns_to_its_anchor),
      cmocka_unit_test(bands_make_the_same_file_as_a_whole_canvas),
      cmocka_unit_test(a_failure_in_libpng_is_an_error),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
