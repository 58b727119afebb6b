/* Two cells of one cloth that share an edge or a corner, and when they can be passed over. */
#include <stdlib.h>

#include "base/array.h"
#include "collide/narrow_phase.h"
#include "collide/separating_axis.h"
#include "support/check.h"

enum { SIDE = 3, VERTICES = SIDE * SIDE }; /* of a patch of 2 x 2 cells, each a metre wide */

static Facet cell_at(Site cell) {
  Facet facet = {.square = {cell, 0, SQUARE_WHOLE}};
  for (int corner = 0; corner < CORNERS; corner++) {
    const Site site = site_corner(cell, corner);
    facet.corners[corner] = (uint32_t)(site.j * SIDE + site.i);
  }
  return facet;
}

static bool may_meet(Trajectory trajectories[VERTICES], const Facet *a, const Facet *b,
                     float reach) {
  return facets_may_collide(
      &(Trajectories){.trajectories = {.items = trajectories, .count = VERTICES}}, a, b, reach);
}

/* The patch, with its second column of cells turned up by an angle. */
static void patch_fold(Trajectory trajectories[VERTICES], double angle) {
  for (int j = 0; j < SIDE; j++) {
    for (int i = 0; i < SIDE; i++) {
      const Point3 place =
          point_from(i < 2 ? (Vec3){i, j, 0} : (Vec3){1 + cos(angle), j, sin(angle)});
      trajectories[j * SIDE + i] = (Trajectory){place, place};
    }
  }
}

static void a_crease_is_passed_over_until_it_nearly_closes(void **state) {
  (void)state;
  const float REACH = 0.1F;
  const Facet first = cell_at((Site){0, 0});
  const Facet others[] = {cell_at((Site){1, 0}), cell_at((Site){1, 1})};
  Trajectory trajectories[VERTICES];
  patch_fold(trajectories, 2 * M_PI / 3);
  for (size_t k = 0; k < COUNT_OF(others); k++) {
    assert_false(may_meet(trajectories, &first, &others[k], REACH));
  }
  assert_true(may_meet(trajectories, &first, &first, REACH));
  patch_fold(trajectories, M_PI - asin(0.99 * REACH));
  for (size_t k = 0; k < COUNT_OF(others); k++) {
    assert_true(may_meet(trajectories, &first, &others[k], REACH));
  }
}

static Point3 point_random(unsigned short stream[3], double size) {
  Point3 point = {0};
  for (int axis = 0; axis < 3; axis++) {
    point[axis] = (float)(size * (2 * erand48(stream) - 1));
  }
  return point;
}

/* A point of one of a cell's triangles that has no share of the vertices whose bits are barred. It
 * tends to lie near a corner or an edge. Returns false if all are barred. */
static bool point_pick(unsigned short stream[3], const Facet *facet, const Point3 places[VERTICES],
                       unsigned barred, Point3 *point) {
  const int *triangle = TRIANGLE_CORNERS[erand48(stream) < 0.5];
  float total = 0;
  *point = (Point3){0};
  for (int k = 0; k < 3; k++) {
    const uint32_t vertex = facet->corners[triangle[k]];
    const float weight = barred >> vertex & 1 ? 0 : (float)pow(erand48(stream), 4);
    *point += weight * places[vertex];
    total += weight;
  }
  *point /= total > 0 ? total : 1;
  return total > 0;
}

/* Each vertex is left to one of the two cells, at random. */
static float distance_sampled(unsigned short stream[3], const Trajectory trajectories[VERTICES],
                              const Facet *a, const Facet *b) {
  enum { SAMPLES = 300 };
  float least = INFINITY;
  for (int sample = 0; sample < SAMPLES; sample++) {
    const float time = (float)fmin(fmax(3 * erand48(stream) - 1, 0), 1);
    const unsigned barred = (unsigned)nrand48(stream);
    Point3 places[VERTICES], p, q;
    for (int v = 0; v < VERTICES; v++) {
      places[v] = trajectories[v].from + time * (trajectories[v].to - trajectories[v].from);
    }
    if (point_pick(stream, a, places, barred, &p) && point_pick(stream, b, places, ~barred, &q)) {
      least = lesser(least, sqrtf(point_dot(p - q, p - q)));
    }
  }
  return least;
}

static void neighbours_that_are_passed_over_stay_out_of_reach(void **state) {
  (void)state;
  enum { TRIALS = 4000 };
  unsigned short stream[3] = {1, 2, 3};
  const Facet first = cell_at((Site){0, 0});
  int passed_over = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    const Facet second = cell_at((Site){1, trial % 2});
    const float reach = (float)(0.5 * erand48(stream));
    Trajectory trajectories[VERTICES];
    patch_fold(trajectories, M_PI * erand48(stream));
    for (Trajectory *trajectory = trajectories; trajectory < trajectories + VERTICES;
         trajectory++) {
      trajectory->from += point_random(stream, 0.3);
      trajectory->to = trajectory->from + point_random(stream, 0.2);
    }
    if (!may_meet(trajectories, &first, &second, reach)) {
      assert_true(distance_sampled(stream, trajectories, &first, &second) > reach);
      passed_over++;
    }
  }
  assert_in_range(passed_over, TRIALS / 10, TRIALS - TRIALS / 10);
}

/* A twisted cell, with a corner that hangs in the middle of a coarser cell's edge; or `beyond` it.
 */
static bool border_crosses(float beyond) {
  static const Point3 PLACES[] = {{0, -1, 0}, {1, -1, 0.5F}, {0, 0, 0}, {1, 0, 0},
                                  {2, 0, 0},  {0, 2, 0},     {2, 2, 0}};
  VertexPath paths[COUNT_OF(PLACES)];
  for (size_t v = 0; v < COUNT_OF(PLACES); v++) {
    paths[v] =
        (VertexPath){.base = PLACES[v], .end = (v == 3 ? beyond : 0) * (Point3){0, 1, -0.25F}};
  }
  Facet facets[] = {{.corners = {0, 1, 2, 3}, .features = 1U << FIRST_TRIANGLE_BIT},
                    {.corners = {2, 4, 5, 6}, .features = 1U << (FIRST_EDGE_BIT + EDGE_BOTTOM)}};
  return pair_crosses(&(CollisionMesh){.facets.items = facets, .vertex_paths.items = paths},
                      (FacetPair){0, 1});
}

static void a_hanging_node_does_not_cross_the_edge_that_it_lies_on(void **state) {
  (void)state;
  assert_false(border_crosses(0));
  assert_false(border_crosses(1e-8F));
  assert_true(border_crosses(0.01F));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_crease_is_passed_over_until_it_nearly_closes),
      cmocka_unit_test(neighbours_that_are_passed_over_stay_out_of_reach),
      cmocka_unit_test(a_hanging_node_does_not_cross_the_edge_that_it_lies_on),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
