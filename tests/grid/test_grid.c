/* How a cloth is cut and divided into blocks. */
#include "base/array.h"
#include "support/internals.h"

typedef struct {
  const char *outline;
  int columns, rows, block;
} Cut;

/* Sizes at, just under and just over a multiple of the block or of a vector. */
static const Cut CUTS[] = {
    {"size: [1, 1]", 2, 2, 50},     {"size: [1, 1]", 2, 101, 50}, {"size: [1, 1]", 101, 2, 50},
    {"size: [1, 1]", 50, 50, 50},   {"size: [1, 1]", 51, 49, 50}, {"size: [1, 1]", 9, 9, 8},
    {"size: [1, 1]", 17, 33, 16},   {"size: [1, 1]", 97, 61, 13}, {"size: [1, 1]", 257, 5, 256},
    {"size: [1, 1]", 100, 151, 50}, {"disc: 1", 3, 3, 8},         {"disc: 1", 64, 64, 8},
    {"disc: 1", 101, 38, 11},
};

static Sim *sim_cut(const Cut *cut) {
  /* Uniform, since it looks at each site of the finest grid. */
  return sim_from(UNIFORM "solver: {block: %d}\ncloths: [{%s, particles: [%d, %d], " COTTON "}]",
                  cut->block, cut->outline, cut->columns, cut->rows);
}

static void every_particle_has_exactly_one_owner(void **state) {
  (void)state;
  for (const Cut *cut = CUTS; cut < CUTS + COUNT_OF(CUTS); cut++) {
    Sim *sim = sim_cut(cut);
    const int *owners = owner_counts(sim);
    size_t particles = 0;
    for (int s = 0; s < cut->columns * cut->rows; s++) {
      const Site site = {s % cut->columns, s / cut->columns};
      assert_int_equal(owners[s], outline_has_particle(outline_of(sim), site));
      particles += (size_t)owners[s];
    }
    assert_int_equal(particles, drape_sim_particle_count(sim));
  }
}

static void halos_equal_their_owners_after_an_exchange(void **state) {
  (void)state;
  for (const Cut *cut = CUTS; cut < CUTS + COUNT_OF(CUTS); cut++) {
    Sim *sim = sim_cut(cut);
    Vec3 *labels = run_array(site_count(sim), sizeof *labels);
    for (int s = 0; s < cut->columns * cut->rows; s++) {
      labels[s] = (Vec3){s + 1, s + 0.5, -s - 1};
    }
    const HaloAudit audit = halo_audit(sim, labels);
    assert_int_equal(audit.mirrored > 0, cut->columns > cut->block || cut->rows > cut->block);
    assert_int_equal(audit.wrong, 0);
  }
}

/* Of a flat mesh. A triangle that faces down fails the test. */
static double mesh_area(const Sheet *sheet) {
  double area = 0;
  for (const Triangle *t = sheet->triangles; t < sheet->triangles + sheet->triangle_count; t++) {
    const Vec3 a = sheet->vertices[t->corner[0]].position;
    const Vec3 twice = vec_cross(vec_sub(sheet->vertices[t->corner[1]].position, a),
                                 vec_sub(sheet->vertices[t->corner[2]].position, a));
    assert_true(twice.z > 0);
    area += twice.z / 2;
  }
  return area;
}

static void a_rectangle_has_its_mass_and_area_on_any_grid(void **state) {
  (void)state;
  for (const Cut *cut = CUTS; cut < CUTS + COUNT_OF(CUTS); cut++) {
    Sim *sim = sim_cut(cut);
    if (outline_of(sim)->shape == OUTLINE_RECTANGLE) {
      assert_relative(sim_summary(sim).mass, COTTON_WEIGHT, 1e-6);
      assert_relative(mesh_area(sheet_of(sim, 0)), 1, 1e-12);
    }
  }
}

/* Slivers of cells add mass in proportion to the spacing; chords lose area by its square. */
static void a_disc_has_its_mass_and_area(void **state) {
  (void)state;
  static const int ACROSS[] = {16, 33, 64, 129};
  for (size_t k = 0; k < COUNT_OF(ACROSS); k++) {
    const int n = ACROSS[k];
    Sim *sim = sim_cut(&(Cut){"disc: 1", n, n, 13});
    const Summary summary = sim_summary(sim);
    assert_relative(summary.mass, COTTON_WEIGHT * M_PI / 4, 0.15 / n);
    assert_near(vec_length(summary.centre), 0, 1e-12);
    assert_relative(mesh_area(sheet_of(sim, 0)), M_PI / 4, 1.0 / (n * n));
  }
}

/* Of 5 x 5 blocks the inner nine are alike, but for the pin in the middle one. */
static void plain_blocks_share_their_weights_and_a_pin_is_in_one_alone(void **state) {
  (void)state;
  const Sim *sim =
      sim_from(UNIFORM "solver: {block: 15}\ncloths: [{size: [1, 1], particles: 75, " COTTON
                       ", pins: [{at: [0, 0]}]}]");
  const Grid *grid = &sim->state.grid;
  const float *plain = level_block(grid->pieces->levels, (Site){1, 1})->weights.mobile;
  int sharing = 0, pinned = 0;
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    sharing += block->weights.mobile == plain;
    FOR_EACH_SLOT (slot, block->particles) {
      pinned += block->weights.particle[slot] > block->weights.mobile[slot];
    }
  }
  assert_int_equal(sharing, 8);
  assert_int_equal(pinned, 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(every_particle_has_exactly_one_owner),
      DEFAULT_SOLVER(halos_equal_their_owners_after_an_exchange),
      DEFAULT_SOLVER(a_rectangle_has_its_mass_and_area_on_any_grid),
      DEFAULT_SOLVER(a_disc_has_its_mass_and_area),
      DEFAULT_SOLVER(plain_blocks_share_their_weights_and_a_pin_is_in_one_alone),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
