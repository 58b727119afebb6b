/* Borders between levels, wherever they fall, must not show in the physics or in the mesh. */
#include <stdlib.h>

#include "base/array.h"
#include "sim/adapt/meshes.h"

/* None has a power of two of cells, so every coarse level overhangs. */
static const char *const PIECES[] = {"size: [0.76, 0.52], particles: [154, 107]",
                                     "size: [0.9, 0.3], particles: [200, 66]",
                                     "disc: 0.6, particles: 131"};
static const double AREAS[] = {0.76 * 0.52, 0.9 * 0.3, M_PI * 0.3 * 0.3};

static int key_compare(const void *left, const void *right) {
  const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static uint64_t edge_key(uint32_t from, uint32_t to) {
  return (uint64_t)from << 32 | to;
}

static double edge_distance(const Outline *outline, const Vertex *a, const Vertex *b) {
  return outline_distance(outline,
                          (a->flat[WARP] + b->flat[WARP]) / 2 / outline_spacing(outline, WARP),
                          (a->flat[WEFT] + b->flat[WEFT]) / 2 / outline_spacing(outline, WEFT));
}

/* Every edge is walked once each way, unless it lies on the outline. Returns the flat area. */
static double assert_watertight(const Sheet *sheet, const Outline *outline) {
  const size_t count = 3 * sheet->triangle_count;
  uint64_t *keys = run_array(count, sizeof *keys);
  double area = 0;
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    const uint32_t *corner = sheet->triangles[t].corner;
    double doubled = 0;
    for (size_t k = 0; k < 3; k++) {
      const float *a = sheet->vertices[corner[k]].flat,
                  *b = sheet->vertices[corner[(k + 1) % 3]].flat;
      doubled += (double)a[WARP] * b[WEFT] - (double)a[WEFT] * b[WARP];
      keys[3 * t + k] = edge_key(corner[k], corner[(k + 1) % 3]);
    }
    assert_true(doubled > 0);
    area += doubled / 2;
  }
  qsort(keys, count, sizeof *keys, key_compare);
  for (size_t k = 0; k < count; k++) {
    const uint32_t from = (uint32_t)(keys[k] >> 32), to = (uint32_t)keys[k];
    const uint64_t back = edge_key(to, from);
    assert_true(k == 0 || keys[k] != keys[k - 1]);
    if (!bsearch(&back, keys, count, sizeof *keys, key_compare)) {
      assert_near(edge_distance(outline, &sheet->vertices[from], &sheet->vertices[to]), 0, 2e-3);
    }
  }
  return area;
}

static void the_output_has_no_cracks(void **state) {
  (void)state;
  for (size_t p = 0; p < COUNT_OF(PIECES); p++) {
    Sim *sim = sim_open(scene_write("cloths: [{%s, " COTTON "}]", PIECES[p]), MANUAL_MESH, 1);
    for (unsigned seed = 1; seed <= 4; seed++) {
      mesh_scramble(sim, seed, 24);
      assert_true(levels_in_use(sim) >= 3);
      assert_relative(assert_watertight(sheet_of(sim, 0), &sim->model.scene->cloths[0].outline),
                      AREAS[p], 4e-3);
    }
  }
}

/* The cloth swings from a pin, so that its velocity is far from uniform. */
static void mass_and_momentum_survive_any_change_of_mesh(void **state) {
  (void)state;
  for (size_t p = 0; p < COUNT_OF(PIECES); p++) {
    const char *scene = scene_write("cloths: [{%s, " COTTON
                                    ", velocity: [0.1, 0, -0.3], pins: [{at: [0.1, 0.05]}]}]",
                                    PIECES[p]);
    Sim *sim = sim_open(scene, MANUAL_MESH, 1);
    const double mass = sim_summary(sim).mass;
    assert_relative(mass, COTTON_WEIGHT * AREAS[p], 1e-3);
    for (unsigned seed = 1; seed <= 3; seed++) {
      const Summary before = advance_to(sim, 0.005 * seed);
      const Vec3 momentum = momentum_of(sim);
      mesh_scramble(sim, seed, 24);
      const Summary after = sim_summary(sim);
      assert_relative(after.mass, mass, 1e-6);
      assert_close(momentum_of(sim), momentum, 1e-6 * vec_length(momentum));
      assert_close(after.centre, before.centre, 5e-4); /* overhanging cells lump mass outward */
      assert_relative(after.kinetic_energy, before.kinetic_energy, 2e-3);
    }
  }
}

/* The patch test of finite elements. */
static void a_uniform_stretch_is_uniform_across_borders(void **state) {
  (void)state;
  const double length = 0.5, width = 0.3, strain = 0.004, stretch = 2000;
  const char *scene = scene_write(
      WEIGHTLESS
      "cloths: [{size: [%g, %g], particles: [100, 65], " COTTON
      ", pins: [{edge: left}, {edge: right, motion: [{time: 0.05, move: [%g, 0, 0]}]}]}]",
      length, width, strain * length);
  Sim *sim = sim_open(scene, MANUAL_MESH, 1);
  mesh_scramble(sim, 7, 6);
  assert_true(levels_in_use(sim) >= 3);
  settle(sim);
  assert_relative(pin_force(sim, 1).x, stretch * strain * width, 2e-3);
  const Sheet *sheet = sheet_of(sim, 0);
  for (const Vertex *v = sheet->vertices; v < sheet->vertices + sheet->vertex_count; v++) {
    assert_relative(v->tension[WARP], stretch * strain, 1e-2);
    assert_near(v->shear, 0, 1e-4);
  }
}

/* A strip held by its two ends sags by 5 w L^4 / 384 B, if that is little. */
static void bending_carries_across_borders(void **state) {
  (void)state;
  const double length = 0.06, rigidity = 5e-4;
  const double sag = 5 * COTTON_WEIGHT * GRAVITY * pow(length, 4) / (384 * rigidity);
  const char *const strips[] = {
      "size: [0.06, 0.016], particles: [61, 17], pins: [{edge: left}, {edge: right}]",
      "size: [0.016, 0.06], particles: [17, 61], pins: [{edge: bottom}, {edge: top}]"};
  for (size_t s = 0; s < COUNT_OF(strips); s++) {
    Sim *sim = sim_open(
        scene_write("cloths: [{%s, fabric: {weight: 0.15, stretch: 20, shear: 20, bend: %g}}]",
                    strips[s], rigidity),
        MANUAL_MESH, 1);
    mesh_scramble(sim, 3, 1);
    assert_true(sim->state.grid.has_hanging_nodes);
    /* The mean of that curve is 16 / 25 of its greatest. */
    assert_relative(-settle(sim).centre.z, 16 * sag / 25, 0.02);
  }
}

/* Stretched and let back half way, a real fabric holds a force that only its history explains. */
static void hysteresis_history_is_carried_across(void **state) {
  (void)state;
  const char *scene = scene_write(WEIGHTLESS "cloths: [{size: [0.3, 0.2], particles: [65, 41], "
                                             "fabric: wool-gabardine, pins: [{edge: left}, "
                                             "{edge: right, motion: [{time: 0.1, move: [0.009, 0, "
                                             "0]}, {time: 0.15, move: [0.007, 0, 0]}]}]}]");
  Sim *sim = sim_open(scene, MANUAL_MESH, 1);
  mesh_scramble(sim, 1, 4);
  advance_to(sim, 0.1 * 7 / 9);
  const double loading = pin_force(sim, 1).x;
  advance_to(sim, 0.2);
  const double unloading = pin_force(sim, 1).x;
  assert_between(unloading / loading, 0.2, 0.8);
  for (unsigned seed = 2; seed <= 4; seed++) {
    mesh_scramble(sim, seed, 6);
    advance_to(sim, drape_sim_time(sim) + 0.01);
    assert_relative(pin_force(sim, 1).x, unloading, 5e-3);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_output_has_no_cracks),
      BOTH_SOLVERS(mass_and_momentum_survive_any_change_of_mesh),
      DEFAULT_SOLVER(a_uniform_stretch_is_uniform_across_borders),
      DEFAULT_SOLVER(bending_carries_across_borders),
      DEFAULT_SOLVER(hysteresis_history_is_carried_across),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
