/* Simulations made from scene text, and what tests read from them.
 *
 * A test that uses these is listed with one of the macros below. They choose its solver, and free
 * its simulations and arrays when it ends. Every scene has the product's defaults, adaptivity and
 * self-collision among them, and need not state a duration. A test that turns either off says why.
 */
#pragma once

#include "base/unit_factors.h"
#include "sim/summary.h"
#include "sim/surface.h"
#include "support/check.h"

#define DEFAULT_SOLVER(test)                                                                       \
  { #test, test, run_with_minimize, run_end, NULL }
#define EXPLICIT_SOLVER(test)                                                                      \
  { #test " (explicit)", test, run_with_explicit, run_end, NULL }
#define XPBD_SOLVER(test)                                                                          \
  { #test " (xpbd)", test, run_with_xpbd, run_end, NULL }
#define BOTH_SOLVERS(test) DEFAULT_SOLVER(test), EXPLICIT_SOLVER(test)
#define MAIN_SOLVERS(test) BOTH_SOLVERS(test), XPBD_SOLVER(test)

int run_with_minimize(void **state);
int run_with_explicit(void **state);
int run_with_xpbd(void **state);
int run_end(void **state);

/* Pieces of scene text. COTTON is the linear fabric of scenes/sphere.yaml, lightly damped. */
#define VACUUM "air: {drag: 0}\n"
#define UNIFORM "adapt: false\n"
#define NO_SELF_COLLISION "self_collision: false\n"
#define WEIGHTLESS "gravity: [0, 0, 0]\n"
#define COTTON                                                                                     \
  "fabric: {weight: 0.15, thickness: 0.5 mm, stretch: 2000, shear: 40, bend: 1.0e-5, "             \
  "damping: 2.0e-5}"

static const double COTTON_WEIGHT = 0.15;     /* kg/m2 */
static const double COTTON_CLEARANCE = 25e-5; /* m: half its thickness */
static const double GRAVITY = 9.81;           /* m/s2 */

#define assert_relative(value, expected, share) assert_near((value) / (expected), 1, share)
#define assert_close(a, b, distance) assert_between(vec_length(vec_sub(a, b)), 0, distance)

/* The larger of two errors. Unlike fmax, it keeps a NaN. */
static inline double worse_of(double a, double b) {
  return a > b || isnan(a) ? a : b;
}

/* Zeroed memory that lasts until the test ends. */
void *run_array(size_t count, size_t size);

/* Writes a scene file from a format, and returns its path. */
const char *scene_write(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* `setting` is NULL, or overrides with `;` between them. Returns NULL if the scene loads but cannot
 * start. */
Sim *sim_try(const char *path, const char *setting, int threads, Error *error);
/* The same, which must succeed. */
Sim *sim_open(const char *path, const char *setting, int threads);
#define sim_from(...) sim_open(scene_write(__VA_ARGS__), NULL, 1)

/* Each must succeed, and gives the totals at its end. */
Summary advance_to(Sim *sim, double time);
Summary settle(Sim *sim);

/* As drape_sim_positions orders them. */
Vec3 *positions_of(const Sim *sim);
/* The furthest that any particle is from its earlier place. */
double furthest_move(const Sim *sim, const Vec3 *earlier);
Vec3 pin_force(const Sim *sim, size_t pin);
Vec3 obstacle_force(const Sim *sim, size_t obstacle);

/* One cloth's mesh, which lasts until the next call. */
const Sheet *sheet_of(const Sim *sim, size_t cloth);
/* Of all cloths. It ends the life of the last mesh. */
Peaks peaks_of(const Sim *sim);
/* The vertex nearest to a place, in metres along warp and weft from the piece's corner. */
const Vertex *vertex_near(const Sheet *sheet, double warp, double weft);
