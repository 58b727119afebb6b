/* What holds in any scene, on random ones: all is finite, mass is kept, and nothing crosses.
 * SCENES in the environment sets how many are tried, and SEED the first one's seed. */
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/number.h"
#include "io/fabric/library.h"
#include "sim/summary.h"
#include "support/check.h"
#include "support/crossings.h"

enum { USUAL_SCENES = 50, QUICK_SCENES = 4, FRAMES = 10 };
static const double FRAME_TIME = 0.03; /* s */
/* Shares of the mass: by which a disc on the coarsest grid may be off, and by which it may change.
 */
static const double CUTTING = 0.02, ROUNDING = 1e-6;

/* Writes a scene. Everything scales with `size`, and starts clear of everything else. */
typedef struct {
  gsl_rng *random;
  FILE *yaml;
  double size; /* m */
} Author;

static double between(const Author *author, double least, double most) {
  return gsl_ran_flat(author->random, least, most);
}

static size_t below(const Author *author, size_t count) {
  return gsl_rng_uniform_int(author->random, count);
}

#define ONE_OF(author, ...)                                                                        \
  ((const char *[]){__VA_ARGS__})[below(author, COUNT_OF(((const char *[]){__VA_ARGS__})))]

/* One number is drawn at a time, as C leaves the order of arguments open. */
static void number_write(const Author *author, const char *before, double least, double most) {
  fprintf(author->yaml, "%s%.6g", before, between(author, least, most));
}

static void motion_write(const Author *author) {
  if (below(author, 2)) {
    const double reach = author->size / 4;
    number_write(author, ", motion: [{time: 1, move: [", -reach, reach);
    number_write(author, ", 0, ", -reach, 0);
    number_write(author, "], turn: [0, 0, ", -90, 90);
    fputs("]}]", author->yaml);
  }
}

static void cloth_write(const Author *author, size_t layer, size_t most_particles) {
  const double size = author->size;
  fprintf(author->yaml, "- {fabric: %s", FABRIC_LIBRARY[below(author, FABRIC_LIBRARY_COUNT)].name);
  const bool round = below(author, 3) == 0;
  number_write(author, round ? ", disc: " : ", size: [", size / 2, size);
  if (!round) {
    number_write(author, ", ", size / 2, size);
    fputc(']', author->yaml);
  }
  fprintf(author->yaml, ", particles: %zu", 5 + below(author, most_particles - 4));
  number_write(author, ", position: [", -size / 8, size / 8);
  fprintf(author->yaml, ", 0, %.6g]", (0.08 + 0.1 * (double)layer) * size);
  const double turn = (double)below(author, 2); /* aligned edges are the degenerate case */
  number_write(author, ", rotate: [", 0, 4 * turn);
  number_write(author, ", 0, ", 0, 90 * turn);
  number_write(author, "], velocity: [0, 0, ", -2, 0);
  fputc(']', author->yaml);
  if (below(author, 3) == 0) {
    fprintf(author->yaml, ", pins: [{%s",
            round ? "at: [0, 0]" : ONE_OF(author, "edge: left", "edge: top", "at: [0, 0]"));
    if (layer == 0) {
      motion_write(author);
    }
    fputs("}]", author->yaml);
  }
  fputs("}\n", author->yaml);
}

/* Its top is at a height of zero. */
static void obstacle_write(const Author *author) {
  const double r = between(author, 0.1, 0.3) * author->size;
  FILE *yaml = author->yaml;
  switch (below(author, 6)) {
  case 0:
    fprintf(yaml, "- {shape: sphere, radius: %g", r);
    break;
  case 1:
    fprintf(yaml, "- {shape: box, size: [%g, %g, %g]", r, 3 * r, 2 * r);
    break;
  case 2:
    fprintf(yaml, "- {shape: %s, radius: %g, length: %g, rotate: [90, 0, 0]",
            ONE_OF(author, "cylinder", "capsule"), r, 4 * r);
    break;
  case 3:
    fputs("- {shape: plane", yaml);
    break;
  default:
    fprintf(yaml, "- {shape: mesh, file: %s, scale: %g", ONE_OF(author, "spike.obj", "shelf.obj"),
            r);
  }
  fprintf(yaml, ", position: [0, 0, %g]", -r);
  number_write(author, ", friction: ", 0, 1);
  motion_write(author);
  fputs("}\n", yaml);
}

static void scene_write(Author *author) {
  FILE *yaml = author->yaml;
  const bool is_explicit = below(author, 8) == 0; /* its steps are short, so its grid is small */
  author->size = between(author, is_explicit ? 0.4 : 0.15, 0.6);
  fprintf(yaml, "duration: 1\nsolver: {method: %s}\n",
          is_explicit ? "explicit"
                      : ONE_OF(author, "minimize", "minimize", "minimize", "minimize", "xpbd",
                               "xpbd", "xpbd-jacobi", "xpbd-chebyshev", "pbd"));
  fprintf(yaml, "adapt: %s\n", ONE_OF(author, "true", "false", "{levels: 2, interval: 2}"));
  fprintf(yaml, "air: %s\ncloths:\n", ONE_OF(author, "{drag: 0}", "{}", "{wind: [3, 1, 0]}"));
  for (size_t layer = 0, layers = 1 + below(author, 3); layer < layers; layer++) {
    cloth_write(author, layer, is_explicit ? 7 : 17);
  }
  fputs("obstacles:\n", yaml);
  obstacle_write(author);
}

/* The caller frees it. */
static char *scene_invent(unsigned long seed) {
  char *text;
  size_t length;
  Author author = {.random = gsl_rng_alloc(gsl_rng_mt19937),
                   .yaml = open_memstream(&text, &length)};
  gsl_rng_set(author.random, seed);
  scene_write(&author);
  fclose(author.yaml);
  gsl_rng_free(author.random);
  return text;
}

static bool sheet_is_finite(const Sheet *sheet) {
  double sum = 0;
  for (const Vertex *vertex = sheet->vertices; vertex < sheet->vertices + sheet->vertex_count;
       vertex++) {
    sum += vec_length(vertex->position) + vertex->shear;
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      sum += vertex->strain[yarn] + vertex->tension[yarn] + vertex->moment[yarn];
    }
  }
  return isfinite(sum);
}

static bool surface_check(const Sim *sim, Error *error) {
  Surface surface;
  if (!surface_capture(&surface, sim, error)) {
    return false;
  }
  bool finite = true;
  for (size_t s = 0; s < surface.sheet_count; s++) {
    finite &= sheet_is_finite(&surface.sheets[s]);
  }
  const Crossings crossings = finite ? crossings_count(&surface, sim->model.scene->obstacles,
                                                       sim->model.scene->obstacle_count)
                                     : (Crossings){0};
  surface_free(&surface);
  return (finite || error_fail(error, "a vertex is not finite")) &&
         (crossings.cloth + crossings.mesh == 0 ||
          error_fail(error, "%zu crossings of cloth, and %zu of a mesh", crossings.cloth,
                     crossings.mesh));
}

/* Weight times area, which owes nothing to the grid. */
static double scene_mass(const Scene *scene) {
  double mass = 0;
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    const Outline *outline = &cloth->outline;
    mass += cloth->fabric.value[FABRIC_WEIGHT][WARP] * outline->size[WARP] * outline->size[WEFT] *
            (outline->shape == OUTLINE_DISC ? M_PI / 4 : 1);
  }
  return mass;
}

static bool mass_check(double mass, double wanted, double share, Error *error) {
  return fabs(mass / wanted - 1) < share ||
         error_fail(error, "the mass is %.9g kg, not %.9g", mass, wanted);
}

static bool summary_check(Sim *sim, double first_mass, Error *error) {
  const Summary summary = sim_summary(sim);
  return (isfinite(vec_length(summary.centre) + summary.kinetic_energy +
                   sim->state.clock.strain_max + vec_length(summary.pin_force) +
                   vec_length(summary.obstacle_force)) ||
          error_fail(error, "a total is not finite")) &&
         mass_check(summary.mass, first_mass, ROUNDING, error);
}

static bool scene_try(const char *yaml, Error *error) {
  Scene *scene = drape_scene_load(scratch_text("random.yaml", yaml), NULL, error);
  Sim *sim = scene ? drape_sim_create(scene, 1, error) : NULL;
  const double mass = sim ? sim_summary(sim).mass : 0;
  bool ok = sim && mass_check(mass, scene_mass(scene), CUTTING, error);
  for (int frame = 0; ok && frame <= FRAMES; frame++) {
    ok = drape_sim_advance(sim, frame ? FRAME_TIME : 0, error) && summary_check(sim, mass, error) &&
         surface_check(sim, error);
  }
  drape_sim_destroy(sim);
  drape_scene_destroy(scene);
  return ok;
}

static unsigned long number_given(const char *name, unsigned long usual) {
  const char *text = getenv(name);
  return text ? strtoul(text, NULL, DECIMAL) : usual;
}

static void random_scenes_stay_finite_whole_and_uncrossed(void **state) {
  (void)state;
  scratch_text("spike.obj",
               "v 0 0 1\nv 1 0 -1\nv -1 1 -1\nv -1 -1 -1\nf 1 2 3\nf 1 3 4\nf 1 4 2\n");
  scratch_text("shelf.obj", "v -1 -2 1\nv 1 -2 1\nv 1 2 1\nv -1 2 1\nf 1 2 3 4\n");
  const unsigned long first = number_given("SEED", 1);
  const unsigned long count = number_given("SCENES", getenv("QUICK") ? QUICK_SCENES : USUAL_SCENES);
  size_t failures = 0;
  for (unsigned long seed = first; seed < first + count; seed++) {
    char *yaml = scene_invent(seed);
    Error error;
    if (!scene_try(yaml, &error)) {
      printf("Seed %lu: %s\n%s\n", seed, error.message, yaml);
      failures++;
    }
    free(yaml);
  }
  assert_int_equal(failures, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_scenes_stay_finite_whole_and_uncrossed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
