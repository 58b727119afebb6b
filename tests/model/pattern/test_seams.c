/* Sewing, and cloth that has been sewn. */
#include <stdlib.h>

#include "base/array.h"
#include "collide/monitor.h"

/* A rectangle 0.2 m long in x from the edge `held`, whole or in two. The cut runs between these x,
 * at y = -0.05 and y = 0.05. */
typedef struct {
  double from, to, spacing;
} Cut;

#define HELD "[0, 0.05], {to: [0, -0.05], edge: held}"

static Sim *rectangle_open(const char *fabric, const char *pins, const Cut *cut) {
  if (!cut) {
    return sim_from("cloths: [{%s, spacing: 0.005, pins: %s, outline: [" HELD
                    ", [0.2, -0.05], [0.2, 0.05]]}]",
                    fabric, pins);
  }
  return sim_from("cloths:\n- {%s, name: a, spacing: 0.005, pins: %s, outline: [" HELD
                  ", [%g, -0.05], {to: [%g, 0.05], edge: cut}]}\n"
                  "- {%s, name: b, spacing: %g, outline: [[%g, -0.05], {to: [%g, 0.05], edge: "
                  "cut}, [0.2, 0.05], [0.2, -0.05]]}\n"
                  "seams: [[a.cut, b.cut]]",
                  fabric, pins, cut->from, cut->to, fabric, cut->spacing, cut->from, cut->to);
}

static Vec3 far_corner(const Sim *sim) {
  const size_t last = sim->model.scene->cloth_count - 1;
  const double *size = sim->model.scene->cloths[last].outline.size;
  return vertex_near(sheet_of(sim, last), size[WARP], size[WEFT])->position;
}

/* The error is a share of how far each point moves. As an overhang it tries bending across the
 * seam; hung in its plane, stretch. */
static void a_rectangle_sewn_back_hangs_as_the_whole(void **state) {
  (void)state;
  static const Cut CUTS[] = {{0.05, 0.05, 0.005}, {0.033, 0.121, 0.0065}};
  static const char *const CASES[][2] = {
      {"fabric: {weight: 0.15, thickness: 0.5 mm, stretch: 2000, shear: 40, bend: 6.0e-4}",
       "[{edge: held}, {at: [0.005, -0.03]}, {at: [0.005, 0]}, {at: [0.005, 0.03]}]"},
      {COTTON, "[{at: [0, -0.05]}, {at: [0, 0.05]}]"}};
  skip_if_quick();
  for (size_t c = 0; c < COUNT_OF(CASES); c++) {
    Sim *whole = rectangle_open(CASES[c][0], CASES[c][1], NULL);
    const Vec3 centre = sim_summary(whole).centre, corner = far_corner(whole);
    const Summary expected = settle(whole);
    for (size_t k = 0; k < COUNT_OF(CUTS); k++) {
      Sim *sewn = rectangle_open(CASES[c][0], CASES[c][1], &CUTS[k]);
      const Summary summary = settle(sewn);
      const double errors[] = {vec_length(vec_sub(summary.centre, expected.centre)) /
                                   vec_length(vec_sub(expected.centre, centre)),
                               vec_length(vec_sub(far_corner(sewn), far_corner(whole))) /
                                   vec_length(vec_sub(far_corner(whole), corner))};
      print_message("case %zu, cut %zu: centre %.2f %%, corner %.2f %%\n", c, k, 100 * errors[0],
                    100 * errors[1]);
      assert_between(worse_of(errors[0], errors[1]), 0, 0.02);
      assert_relative(summary.mass, expected.mass, 1e-5);
      assert_relative(summary.pin_force.z, expected.mass * GRAVITY, 2e-3);
    }
  }
}

/* Two pieces that hang from the top of the first, 3 cm apart, the second in a gentle curve. */
static const char *unequal_write(double length, int turn, const char *seam) {
  return scene_write(
      "cloths:\n- {" COTTON
      ", name: a, size: [0.15, 0.06], spacing: 0.01, rotate: [90, 0, 0], pins: [{edge: top}]}\n"
      "- {" COTTON ", name: b, size: [%g, 0.08], spacing: 0.008, wrap: 0.3, rotate: [90, 0, %d], "
      "position: [0, %g, -0.1]}\n"
      "seams: [%s]",
      length, turn, turn ? -0.3 : 0.3, seam);
}

/* Untwisted, the hem's ends stay on the sides where they began. */
static void unequal_edges_close_untwisted_either_way(void **state) {
  (void)state;
  static const double LENGTHS[] = {0.24, 0.16, 0.12};
  for (size_t k = 0; k < (getenv("QUICK") ? 1 : 2 * COUNT_OF(LENGTHS)); k++) {
    const double length = LENGTHS[k / 2], side = k % 2 ? -1 : 1;
    Sim *sim = sim_open(unequal_write(length, k % 2 ? 180 : 0, "[a.bottom, b.top]"), NULL, 1);
    for (int frame = 0; frame <= (getenv("QUICK") ? 0 : 4); frame++) {
      assert_between(advance_to(sim, 0.05 * frame).seam_gap, 0, COTTON_THICKNESS);
      assert_int_equal(look_at(sim).crossings, 0);
    }
    const Sheet *sheet = sheet_of(sim, 1);
    assert_between(side * vertex_near(sheet, 0, 0)->position.x, -0.15, -0.03);
    assert_between(side * vertex_near(sheet, length, 0)->position.x, 0.03, 0.15);
    assert_between(middle_of(sim, 1).z, -0.08, -0.05);
  }
}

/* Both pieces are pinned along their far edges, so that neither can turn over. */
static void a_seam_that_cannot_close_is_refused(void **state) {
  (void)state;
  skip_if_quick();
  Error error;
  assert_null(sim_try(unequal_write(0.15, 0, "\n{join: [a.bottom, b.top], reverse: false}"),
                      "cloths.1.pins=[{edge: bottom}];cloths.1.position=[0, 0.3, -0.075]", 1,
                      &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, ":5: seams: this seam will not close");
  assert_contains(error.message, "twisted");
}

/* With a wedge of 30 degrees sewn shut, a disc is a cone whose rim has 11/12 of its radius. */
static void a_dart_makes_a_cone(void **state) {
  (void)state;
  skip_if_quick();
  const double x = 0.1 * cos(15 * DEGREE), y = 0.1 * sin(15 * DEGREE);
  Sim *sim = sim_open(scene_write(WEIGHTLESS
                                  "cloths: [{fabric: {weight: 0.15, thickness: 0.5 mm, stretch: "
                                  "2000, shear: 1000, bend: 1.0e-5},"
                                  " spacing: 0.006, grain: 10, wrap: 0.5, outline: [[%g, %g], {to: "
                                  "[%g, %g], via: [-0.1, 0]}, {to: [%g, %g], dart: [0, 0]}]}]",
                                  x, y, x, -y, x, y),
                      NULL, 1);
  const Summary summary = settle(sim);
  const Cloth *cloth = sim->model.scene->cloths;
  const Flat tip = pattern_to_corner(&cloth->pattern, &cloth->outline, (Flat){0});
  const double height = 0.1 * sqrt(1 - 11.0 * 11 / (12 * 12));
  assert_relative(
      vec_length(vec_sub(vertex_near(sheet_of(sim, 0), tip.x, tip.y)->position, summary.centre)),
      2 * height / 3, 0.08);
  assert_between(summary.seam_gap, 0, COTTON_THICKNESS);
  assert_int_equal(look_at(sim).crossings, 0);
}

/* Two squares sewn all round, which then fall flat: their seams fold right over, and crumple. */
static void a_pillowcase_closes_and_does_not_cross(void **state) {
  (void)state;
  skip_if_quick();
  for (int grain = 0; grain <= 30; grain += 30) {
    Sim *sim = sim_open(
        scene_write(
            "obstacles: [{shape: plane}]\ncloths:\n"
            "- {" COTTON ", name: a, size: [0.15, 0.15], spacing: 0.01, position: [0, 0, 0.08]}\n"
            "- {" COTTON
            ", name: b, size: [0.15, 0.15], spacing: 0.01, position: [0, 0, 0.05], grain: %d}\n"
            "seams: [[a.left, b.left], [a.right, b.right], [a.top, b.top], [a.bottom, b.bottom]]",
            grain),
        NULL, 1);
    assert_int_equal(watch_until(sim, 0.25, 10).crossings, 0);
    assert_between(sim_summary(sim).seam_gap, 0, COTTON_THICKNESS);
    assert_between(sim_summary(sim).centre.z, 0, 0.02);
  }
}

#define STRIPS                                                                                     \
  "cloths:\n- {" COTTON ", name: a, size: [0.1, 0.06], particles: 9, pins: [{edge: left}]}\n"      \
  "- {" COTTON ", name: b, size: [0.1, 0.06], particles: 9, position: [0.1, 0, 0], pins: "         \
  "[%s]}\nseams: [[a.right, b.left]]"

/* 2 % of strain takes 40 N/m, less what the seam gives; which is under half a millimetre of 4. */
static void a_seam_bears_tension(void **state) {
  (void)state;
  Sim *sim =
      sim_from(WEIGHTLESS STRIPS, "{edge: right, motion: [{time: 0.05, move: [0.004, 0, 0]}]}");
  const Summary summary = advance_to(sim, 0.1);
  assert_between(summary.seam_gap, 0, COTTON_THICKNESS);
  assert_relative(pin_force(sim, 1).x, 2000 * 0.06 * (0.004 - summary.seam_gap) / 0.2, 0.05);
}

static void a_torn_seam_is_named(void **state) {
  (void)state;
  Sim *sim =
      sim_open(scene_write(STRIPS, "{edge: left, motion: [{time: 0.1, move: [0.01, 0, 0]}]}"),
               "cloths.0.pins=[{edge: right}]", 1);
  Error error;
  assert_false(drape_sim_advance(sim, 0.1, &error));
  assert_contains(error.message, "the seam from 'a' to 'b' is torn open near (0.05");
}

static void threads_change_nothing(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sims[2];
  for (int k = 0; k < 2; k++) {
    sims[k] = sim_open(unequal_write(0.18, 0, "[a.bottom, b.top]"), "solver.block=8", k + 1);
    advance_to(sims[k], 0.05);
  }
  assert_true(furthest_move(sims[0], positions_of(sims[1])) == 0);
}

/* How deep the cloth is in any capsule, sampled across its triangles. */
static double depth_in_body(const Sim *sim) {
  double depth = 0;
  for (size_t cloth = 0; cloth < sim->model.scene->cloth_count; cloth++) {
    const Sheet *sheet = sheet_of(sim, cloth);
    for (const Obstacle *part = sim->model.scene->obstacles;
         part < sim->model.scene->obstacles + sim->model.scene->obstacle_count; part++) {
      const Pose pose = motion_pose(&part->motion, &part->pose, drape_sim_time(sim));
      for (size_t k = 0; k < 3 * sheet->triangle_count; k++) {
        const uint32_t *corner = sheet->triangles[k / 3].corner;
        for (int half = 0; half < 2; half++) {
          Vec3 at = pose_to_local(&pose, vec_mix(sheet->vertices[corner[k % 3]].position,
                                                 sheet->vertices[corner[(k + 1) % 3]].position,
                                                 half / 2.0));
          at.z = fmax(fabs(at.z) - part->length / 2, 0);
          depth = worse_of(depth, part->radius - vec_length(at));
        }
      }
    }
  }
  return depth;
}

/* As a share of the thinner side's thickness. */
static double widest_opening(const Sim *sim) {
  const Welds *welds = &sim->state.welds;
  const Piece *pieces = sim->state.grid.pieces;
  double widest = 0;
  for (size_t s = 0; s < welds->stitch_count; s++) {
    const StitchEnd *ends = welds->stitches[s].ends;
    widest = worse_of(widest,
                      stitch_opening(welds, s) / fmin(pieces[ends[0].piece].material->thickness,
                                                      pieces[ends[1].piece].material->thickness));
  }
  return widest;
}

/* The example scenes, at twice their spacing. */
static void garments_stay_sewn_and_clear(void **state) {
  (void)state;
  static const struct {
    const char *name;
    int cloths;
    double height; /* m: that the centre of mass stays above */
  } GARMENTS[] = {{"t-shirt", 4, 1.1}, {"dress", 4, 0.8}, {"skirt-bias", 3, 0.6}};
  skip_if_quick();
  for (size_t g = 0; g < COUNT_OF(GARMENTS); g++) {
    Origin settings = {"adapt=true"};
    for (int cloth = 0; cloth < GARMENTS[g].cloths; cloth++) {
      settings = label_of("%s;cloths.%d.spacing=0.016", settings.text, cloth);
    }
    Sim *sim = sim_open(label_of(SOURCE_DIR "/scenes/garments/%s.yaml", GARMENTS[g].name).text,
                        settings.text, 1);
    double depth = 0;
    for (int frame = 0; frame <= 8; frame++) {
      const Summary summary = advance_to(sim, 0.1 * frame);
      assert_between(widest_opening(sim), 0, 1);
      assert_between(summary.centre.z, GARMENTS[g].height, 1.3);
      assert_int_equal(look_at(sim).crossings, 0);
      depth = worse_of(depth, depth_in_body(sim));
    }
    print_message("%s: %.3f mm deep\n", GARMENTS[g].name, 1e3 * depth);
    assert_between(depth, 0, 5e-4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(a_rectangle_sewn_back_hangs_as_the_whole),
      MAIN_SOLVERS(unequal_edges_close_untwisted_either_way),
      DEFAULT_SOLVER(a_seam_that_cannot_close_is_refused),
      DEFAULT_SOLVER(a_pillowcase_closes_and_does_not_cross),
      DEFAULT_SOLVER(a_dart_makes_a_cone),
      BOTH_SOLVERS(a_seam_bears_tension),
      DEFAULT_SOLVER(a_torn_seam_is_named),
      DEFAULT_SOLVER(threads_change_nothing),
      DEFAULT_SOLVER(garments_stay_sewn_and_clear),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
