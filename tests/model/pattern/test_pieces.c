/* Pattern pieces as they are cut and set down, and what is refused. */
#include <gsl/gsl_rng.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "support/run.h"

static Flat flat_of(const Vertex *vertex) {
  return (Flat){vertex->flat[WARP], vertex->flat[WEFT]};
}

typedef struct {
  double area, strain; /* in the flat; the most of any edge */
  double border;       /* m */
  long euler;          /* 1 less the holes, if it is one sound surface */
} Survey;

static int edge_compare(const void *left, const void *right) {
  const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static Survey sheet_survey(const Sheet *sheet) {
  const size_t count = 3 * sheet->triangle_count, vertices = sheet->vertex_count;
  uint64_t *edges = malloc(count * sizeof *edges);
  assert_non_null(edges);
  Survey survey = {.euler = (long)(vertices + sheet->triangle_count)};
  for (size_t e = 0; e < count; e++) {
    const uint32_t *corner = sheet->triangles[e / 3].corner;
    const Vertex *a = &sheet->vertices[corner[e % 3]], *b = &sheet->vertices[corner[(e + 1) % 3]];
    const double wedge =
        flat_wedge(flat_of(a), flat_of(b), flat_of(&sheet->vertices[corner[(e + 2) % 3]]));
    assert_true(wedge > 0);
    survey.area += wedge / 6;
    const double length = vec_length(vec_sub(a->position, b->position));
    survey.strain =
        worse_of(survey.strain, fabs(length / flat_distance(flat_of(a), flat_of(b)) - 1));
    edges[e] = corner[e % 3] * vertices + corner[(e + 1) % 3];
  }
  qsort(edges, count, sizeof *edges, edge_compare);
  for (size_t e = 0; e < count; e++) {
    assert_true(e == 0 || edges[e] != edges[e - 1]);
    const uint64_t from = edges[e] / vertices, to = edges[e] % vertices,
                   back = to * vertices + from;
    const bool inner = bsearch(&back, edges, count, sizeof *edges, edge_compare) != NULL;
    survey.euler -= !inner || from < to;
    survey.border +=
        inner ? 0 : flat_distance(flat_of(&sheet->vertices[from]), flat_of(&sheet->vertices[to]));
  }
  free(edges);
  return survey;
}

/* A staircase would be 27 % longer than the circle. */
static void a_ring_has_smooth_edges_and_its_mass(void **state) {
  (void)state;
  for (int adapt = 0; adapt < 2; adapt++) {
    Sim *sim = sim_open(scene_write("cloths: [{" COTTON ", disc: 1, spacing: 0.004, grain: 20,"
                                    " holes: [{disc: 0.3, at: [0.1, 0]}]}]"),
                        adapt ? NULL : "adapt=false", 1);
    const Survey survey = sheet_survey(sheet_of(sim, 0));
    assert_int_equal(survey.euler, 0);
    assert_relative(survey.border, M_PI * 1.3, 1e-4);
    assert_relative(sim_summary(sim).mass, COTTON_WEIGHT * M_PI / 4 * (1 - 0.3 * 0.3), 1e-4);
    assert_near(sim_summary(sim).centre.x, -0.1 * 0.09 / 0.91, 2e-5);
    assert_true(adapt == (sim->state.grid.active_particles < sim->model.particle_count));
  }
}

/* A parabola's segment is two thirds of its box, and the cubic's three fifths. */
static void curves_enclose_their_areas(void **state) {
  (void)state;
  static const struct {
    const char *step;
    double area;
  } CURVES[] = {{"via: [0.5, 0.5]", M_PI / 8},
                {"via: [0.5, -1]", 0.625 * 0.625 * (M_PI - 0.927295) + 0.5 * 0.375},
                {"control: [0.5, 1]", 1.0 / 3},
                {"control: [[0, 1], [1, 1]]", 0.6}};
  for (size_t k = 0; k < COUNT_OF(CURVES); k++) {
    Sim *sim =
        sim_from("cloths: [{" COTTON ", outline: [[0, 0], {to: [1, 0], %s}]}]", CURVES[k].step);
    assert_relative(sim_summary(sim).mass, COTTON_WEIGHT * CURVES[k].area, 1e-3);
  }
}

/* Stars with sharp points and narrow notches, drawn either way round. */
static void random_outlines_are_cut_exactly(void **state) {
  (void)state;
  enum { MOST_POINTS = 14, TEXT_SIZE = 1024 };
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  for (int trial = 0; trial < (getenv("QUICK") ? 4 : 60); trial++) {
    const int count = 5 + trial % (MOST_POINTS - 4);
    Flat points[MOST_POINTS];
    char text[TEXT_SIZE];
    int size = 0;
    for (int k = 0; k < count; k++) {
      const double angle =
          (trial % 2 ? 2 : -2) * M_PI * (k + 0.7 * gsl_rng_uniform(random)) / count;
      points[k] = flat_turned((Flat){0.1 + 0.4 * gsl_rng_uniform(random), 0}, angle);
      size += snprintf(text + size, TEXT_SIZE - (size_t)size, "[%.15g, %.15g],", points[k].x,
                       points[k].y);
    }
    double area = 0;
    for (int k = 0; k < count; k++) {
      area += flat_cross(points[k], points[(k + 1) % count]) / 2;
    }
    Error error;
    Scene *scene = drape_scene_load(scene_write("adapt: %s\ncloths: [{" COTTON
                                                ", grain: %d, spacing: 0.012, outline: [%s],"
                                                " holes: [[[0, 0], [0.03, 0], [0, 0.02]]]}]",
                                                trial % 3 ? "false" : "true", 7 * trial, text),
                                    (const char *[]){"duration=0", NULL}, &error);
    assert_ok(scene, &error);
    Sim *sim = drape_sim_create(scene, 1, &error);
    assert_ok(sim, &error);
    const Survey survey = sheet_survey(sheet_of(sim, 0));
    assert_int_equal(survey.euler, 0);
    assert_relative(survey.area, fabs(area) - 3e-4, 1e-3);
    assert_relative(sim_summary(sim).mass, COTTON_WEIGHT * survey.area, 1e-3);
    assert_between(survey.strain, 0, 1e-3);
    drape_sim_destroy(sim);
    drape_scene_destroy(scene);
  }
  gsl_rng_free(random);
}

/* A bar under its own weight lengthens by w g L^2 / 2 K. */
static void the_grain_turns_the_yarns(void **state) {
  (void)state;
  for (int turned = 0; turned < 2; turned++) {
    Sim *sim = sim_from(
        "gravity: [9.81, 0, 0]\ncloths: [{fabric: {weight: 0.15, thickness: 0.5 mm, stretch: [400, "
        "100], shear: 40, bend: 1.0e-5}, spacing: 0.025, grain: %d, pins: [{edge: held}], outline: "
        "[[0, 0], [0.5, 0], [0.5, 0.1], [0, 0.1], {to: [0, 0], edge: held}]}]",
        90 * turned);
    const double stretch = COTTON_WEIGHT * GRAVITY * 0.5 * 0.5 / 2 / (turned ? 100 : 400);
    assert_relative(settle(sim).centre.x - 0.25, stretch * 2 / 3, 0.02);
  }
}

static void wrapping_does_not_stretch(void **state) {
  (void)state;
  for (int cone = 0; cone < 2; cone++) {
    const Sheet *sheet = sheet_of(
        sim_open(scene_write("cloths: [{" COTTON ", size: [0.4, 0.3], spacing: 0.005, wrap: %s}]",
                             cone ? "{radius: 0.2, apex: 0.4}" : "0.2"),
                 NULL, 1),
        0);
    assert_between(sheet_survey(sheet).strain, 0, 1e-3);
    for (const Vertex *vertex = sheet->vertices; vertex < sheet->vertices + sheet->vertex_count;
         vertex++) {
      const Vec3 at = vertex->position;
      assert_near(hypot(at.x, at.z), 0.2 - cone * at.y * tan(30 * DEGREE), 3e-4);
    }
  }
}

/* A tube of radius 100 and height 300 about z, as two islands of different scales. The second is
 * mirrored, and every corner has its own texture coordinates. */
static void tube_write(double squeeze) {
  enum { AROUND = 48, ALONG = 6 };
  FILE *file = fopen(scratch_path("tube.obj"), "w");
  assert_non_null(file);
  for (int k = 0; k < AROUND * (ALONG + 1); k++) {
    const int row = k / AROUND;
    const double angle = 2 * M_PI * (k % AROUND) / AROUND;
    fprintf(file, "v %.9f %.9f %d\n", 100 * cos(angle), 100 * sin(angle), 50 * row);
  }
  for (int k = 0; k < AROUND * ALONG; k++) {
    const double scale = k % AROUND < AROUND / 2 ? 1e-3 : -4e-4;
    int points[4];
    for (int corner = 0; corner < 4; corner++) {
      const int i = k % AROUND + (corner == 1 || corner == 2), j = k / AROUND + corner / 2;
      fprintf(file, "vt %.9f %.9f\n", squeeze * scale * 200 * sin(M_PI / AROUND) * i,
              fabs(scale) * 50 * j);
      points[corner] = 1 + j * AROUND + i % AROUND;
    }
    fprintf(file, "f %d/-4 %d/-3 %d/-2 %d/-1\n", points[0], points[1], points[2], points[3]);
  }
  assert_int_equal(fclose(file), 0);
}

#define TUBE "cloths: [{" COTTON ", name: tube, garment: tube.obj, scale: mm, spacing: 0.015}]"

static void a_mesh_gives_pieces_seams_and_places(void **state) {
  (void)state;
  tube_write(1);
  Sim *sim = sim_open(scene_write(TUBE), NULL, 1);
  assert_int_equal(sim->model.scene->cloth_count, 2);
  assert_int_equal(sim->model.scene->seams.count, 2);
  assert_string_equal(sim->model.scene->cloths[1].name, "tube-1");
  assert_relative(sim_summary(sim).mass, COTTON_WEIGHT * 2 * M_PI * 0.1 * 0.3, 2e-3);
  assert_between(sim_summary(sim).seam_gap, 0, 1e-4);
  for (size_t cloth = 0; cloth < 2; cloth++) {
    const Sheet *sheet = sheet_of(sim, cloth);
    for (size_t t = 0; t < sheet->triangle_count; t++) {
      const uint32_t *corner = sheet->triangles[t].corner;
      const Vec3 a = sheet->vertices[corner[0]].position;
      const Vec3 normal = vec_unit(vec_cross(vec_sub(sheet->vertices[corner[1]].position, a),
                                             vec_sub(sheet->vertices[corner[2]].position, a)));
      assert_near(hypot(a.x, a.y), 0.1, 2e-3);
      assert_near(normal.x * a.x + normal.y * a.y, 0.1, 5e-3);
    }
  }
}

static void assert_refused(const char *path, const char *place, const char *cause) {
  Error error;
  assert_null(drape_scene_load(path, (const char *[]){"duration=0", NULL}, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, place);
  assert_contains(error.message, cause);
}

static void a_mesh_without_a_pattern_is_refused(void **state) {
  (void)state;
  tube_write(3);
  assert_refused(scene_write(TUBE), "tube.obj:341:", "no flat pattern");
  static const struct {
    const char *faces, *place, *cause;
  } FILES[] = {
      {"f 1/1 2/2 3/3\nf 1 3 4\n", "tube.obj:10:", "no texture coordinates"},
      {"f 1/1 2/1 3/1\n", "tube.obj:9:", "no area in its texture"},
      {"f 1/1 2/2 3/3\nf 2/2 1/1 4/3\nf 1/1 2/2 5/3\n", "tube.obj:1", "shares an edge with two"}};
  for (size_t k = 0; k < COUNT_OF(FILES); k++) {
    const Origin text = label_of("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\n"
                                 "vt 0 0\nvt 1 0\nvt 0 1\n%s",
                                 FILES[k].faces);
    scratch_text("tube.obj", text.text);
    assert_refused(scene_write(TUBE), FILES[k].place, FILES[k].cause);
  }
}

#define PIECE "cloths:\n- {" COTTON ", name: a, "
#define PAIR PIECE "size: [1, 0.2]}\n- {" COTTON ", name: b, size: [1, 1]}\nseams:\n"

static void bad_patterns_are_refused(void **state) {
  (void)state;
  static const struct {
    const char *scene, *place, *cause;
  } SCENES[] = {
      {PIECE "outline: [[0, 0],\n[1, 1],\n[1, 0],\n[0, 1]]}",
       ":5:", "crosses or touches itself at [0.5, 0.5], where it meets the cut of line 3"},
      {PIECE "outline: [[0, 0], [1, 0], [0.5, 0], [0, 1]]}", ":2:", "touches itself at [0.5, 0]"},
      {PIECE "outline: [[0, 0], [1, 0]]}", ":2:", "has no area"},
      {PIECE "size: [1, 1], holes:\n[{disc: 0.2, at: [2, 0]}]}",
       ":3:", "hole that is not in the cloth"},
      {PIECE "size: [1, 1], holes:\n[{disc: 0.2, at: [0.45, 0]}]}", ":3:", "crosses or touches"},
      {PIECE "disc: 1, holes: [{disc: 0.2}], pins:\n[{at: [0, 0]}]}", ":3:", "off the piece"},
      {PIECE "disc: 1, holes: [{disc: 0.999}],\nspacing: 0.25}", ":3:", "too coarse"},
      {PIECE "disc: 1, wrap: {radius: 1,\napex: 0.5}}", ":3:", "cone's tip"},
      {PIECE "disc: 1, grain: 1,\nparticles: 10000}", ":3:", "pattern pieces are limited"},
      {PAIR "- [a.top, b.hem]",
       ":5:", "cloth 'b' has no edge called 'hem'; it has left, right, bottom, top"},
      {PAIR "- [a.top, bodice.top]", ":5:", "no cloth called 'bodice'"},
      {PAIR "- [a.top, top]", ":5:", "expected CLOTH.EDGE"},
      {PAIR "- [a.left, b.top]", ":5:", "no less than a third"},
      {PAIR "- [a.top, b.top]\n- [a.bottom, {edge: b.top, from: 0.5}]", ":6:", "already sewn"},
      {PAIR "- [a.top, a.top]", ":5:", "already sewn"},
      {PAIR "- [a.top, {edge: b.top, to: 0}]", ":5:", "no length"}};
  for (size_t k = 0; k < COUNT_OF(SCENES); k++) {
    assert_refused(scratch_text("bad.yaml", SCENES[k].scene), SCENES[k].place, SCENES[k].cause);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(a_ring_has_smooth_edges_and_its_mass),
      DEFAULT_SOLVER(curves_enclose_their_areas),
      DEFAULT_SOLVER(random_outlines_are_cut_exactly),
      DEFAULT_SOLVER(the_grain_turns_the_yarns),
      DEFAULT_SOLVER(wrapping_does_not_stretch),
      DEFAULT_SOLVER(a_mesh_gives_pieces_seams_and_places),
      DEFAULT_SOLVER(a_mesh_without_a_pattern_is_refused),
      DEFAULT_SOLVER(bad_patterns_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
