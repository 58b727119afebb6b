#include "io/export/resample.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

/* Two squares side by side on the flat, which the world has apart: a slit with no width. */
static Sheet sheet_slit(uint32_t side, float inset) {
  Sheet half = sheet_square((Vec3){0}, 1, side), both = sheet_square((Vec3){0}, 1, 2 * side);
  both.vertex_count = both.triangle_count = 0;
  for (uint32_t k = 0; k < 2; k++) {
    for (const Vertex *v = half.vertices; v < half.vertices + half.vertex_count; v++) {
      const float warp = v->flat[WARP] + (float)k, weft = inset + (1 - inset) * v->flat[WEFT];
      both.vertices[both.vertex_count++] =
          (Vertex){.position = {warp - weft, 2.0 * weft, k}, .flat = {warp, weft}};
    }
    for (size_t t = 0; t < half.triangle_count; t++, both.triangle_count++) {
      for (int c = 0; c < 3; c++) {
        both.triangles[both.triangle_count].corner[c] =
            half.triangles[t].corner[c] + k * side * side;
      }
    }
  }
  sheet_free(&half);
  return both;
}

static void resampling_keeps_to_its_side_of_a_slit_and_goes_beyond_an_edge(void **state) {
  (void)state;
  enum { SIDE = 17 };
  Sheet coarse = sheet_slit(4, 0.2F), fine = sheet_slit(SIDE, 0);
  Vec3 positions[2 * SIDE * SIDE];
  Error error;
  assert_ok(sheet_resample(&coarse, &fine, positions, &error), &error);
  for (size_t v = 0; v < fine.vertex_count; v++) {
    assert_near(vec_length(vec_sub(positions[v], fine.vertices[v].position)), 0, 1e-6);
  }
  sheet_free(&coarse);
  sheet_free(&fine);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(resampling_keeps_to_its_side_of_a_slit_and_goes_beyond_an_edge),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
