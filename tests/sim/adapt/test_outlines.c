/* Free outlines and seams on levels coarser than the finest. COTTON's bending length is 19 mm, so
 * cells of 10 mm resolve it. */
#include "collide/monitor.h"
#include "sim/adapt/meshes.h"

#define FINE "spacing: 0.0024"

static double sheet_area(const Sheet *sheet) {
  double area = 0;
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    const uint32_t *corner = sheet->triangles[t].corner;
    const Vec3 a = sheet->vertices[corner[0]].position;
    area += vec_length(vec_cross(vec_sub(sheet->vertices[corner[1]].position, a),
                                 vec_sub(sheet->vertices[corner[2]].position, a)));
  }
  return area / 2;
}

/* By Euler's formula, a surface with a crack has too few edges in common. */
static long euler_characteristic(const Sheet *sheet) {
  const size_t count = sheet->vertex_count;
  bool *joined = run_array(count * count, sizeof *joined);
  long edges = 0;
  for (size_t k = 0; k < 3 * sheet->triangle_count; k++) {
    const uint32_t *corner = sheet->triangles[k / 3].corner;
    const size_t a = corner[k % 3], b = corner[(k + 1) % 3];
    bool *seen = &joined[MIN(a, b) * count + MAX(a, b)];
    edges += !*seen;
    *seen = true;
  }
  return (long)count - edges + (long)sheet->triangle_count;
}

static void a_flat_piece_needs_no_fine_cells_at_its_outline(void **state) {
  (void)state;
  Sim *sim = sim_from(VACUUM "cloths: [{" COTTON ", " FINE
                             ", outline: [[0, 0], [0.2, 0.03], [0.17, 0.15], [0.02, 0.11]]}]");
  const double area = 0.0203; /* by the shoelace formula */
  const Summary falling = advance_to(sim, 0.1);
  assert_int_equal(piece_finest_in_use(sim->state.grid.pieces)->number, 2);
  assert_relative(falling.mass, COTTON_WEIGHT * area, 1e-4);
  assert_relative(falling.centre.z, -GRAVITY * 0.1 * 0.1 / 2, 0.01);
  assert_relative(sheet_area(sheet_of(sim, 0)), area, 1e-5);
  assert_int_equal(euler_characteristic(sheet_of(sim, 0)), 1);
}

/* It hangs in its own plane. The strip below the slit is held only at its root, and sags by shear.
 */
static void coarse_cells_do_not_bridge_a_slit(void **state) {
  (void)state;
  const char *path = scene_write(
      "gravity: [0, -9.81, 0]\ncloths: [{" COTTON ", " FINE ", pins: [{edge: held}],\n"
      "  outline: [[0, 0], [0.12, 0], [0.12, 0.043], [0.04, 0.043], [0.04, 0.046], [0.12, 0.046],\n"
      "            [0.12, 0.1], {to: [0, 0.1], edge: held}]}]");
  double sags[2];
  for (int uniform = 0; uniform < 2; uniform++) {
    Sim *sim = sim_open(path, uniform ? "adapt=false" : NULL, 1);
    assert_int_equal(levels_in_use(sim) == 1, uniform);
    const double before = vertex_near(sheet_of(sim, 0), 0.12, 0)->position.y;
    settle(sim);
    sags[uniform] = before - vertex_near(sheet_of(sim, 0), 0.12, 0)->position.y;
  }
  assert_between(sags[1], COTTON_WEIGHT * GRAVITY * 0.08 * 0.08 / (2 * 40), 1e-3);
  assert_relative(sags[0], sags[1], 0.05);
}

/* Two slanting halves start apart, fall freely, and then drape over a rod. */
static void a_seam_coarsens_once_it_is_sewn_and_stays_closed(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_from(
      "cloths:\n"
      "- {" COTTON ", " FINE ", name: a, position: [0, 0, 0.05], outline: [[-0.1, -0.05],\n"
      "   [-0.02, -0.05], {to: [0.02, 0.05], edge: cut}, [-0.1, 0.05]]}\n"
      "- {" COTTON ", " FINE ", name: b, position: [0.01, 0, 0.05], outline: [[-0.02, -0.05],\n"
      "   {to: [0.02, 0.05], edge: cut}, [0.1, 0.05], [0.1, -0.05]]}\n"
      "seams: [[a.cut, b.cut]]\n"
      "obstacles: [{shape: capsule, radius: 0.03, length: 0.3, rotate: [90, 0, 0],\n"
      "             position: [0, 0, -0.25]}]");
  assert_true(sim->state.grid.pieces[0].levels[0].active_particles > 0);
  advance_to(sim, 0.18);
  for (size_t p = 0; p < 2; p++) {
    assert_int_equal(piece_finest_in_use(&sim->state.grid.pieces[p])->number, 2);
  }
  for (int frame = 0; frame < 6; frame++) {
    assert_between(advance_to(sim, 0.22 + 0.03 * frame).seam_gap, 0, COTTON_THICKNESS);
    assert_int_equal(look_at(sim).crossings, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MAIN_SOLVERS(a_flat_piece_needs_no_fine_cells_at_its_outline),
      DEFAULT_SOLVER(coarse_cells_do_not_bridge_a_slit),
      DEFAULT_SOLVER(a_seam_coarsens_once_it_is_sewn_and_stays_closed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
