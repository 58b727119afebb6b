/* Cloth against mesh obstacles: still, moving and deforming; and scenes that cannot be. */
#include <stdio.h>

#include "collide/monitor.h"

#define PATCH COTTON ", size: [0.1, 0.1], particles: 6"

static void a_fast_fall_ends_on_two_triangles_with_no_energy_gained(void **state) {
  (void)state;
  square_write();
  for (int speed = 3; speed <= 30; speed *= 10) {
    /* Uniform: on the coarsest mesh XPBD leaves 2 % of the energy. */
    Sim *sim = sim_from(UNIFORM VACUUM
                        "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 13,\n"
                        "  position: [0, 0, 0.05], rotate: [5, 0, 0], velocity: [0, 0, %d]}]\n"
                        "obstacles: [{shape: mesh, file: square.obj, friction: 0.3}]",
                        -speed);
    const double thrown = sim_summary(sim).kinetic_energy;
    const Watch watch = watch_until(sim, 0.15 / speed, 25);
    assert_int_equal(watch.crossings, 0);
    assert_between(watch.gain / thrown, -1, 1e-4);
    assert_between(sim_summary(sim).kinetic_energy / thrown, 0, 0.01);
    assert_between(sim_summary(sim).centre.z, 0, 0.01);
  }
}

static void no_corner_of_a_turned_cube_pokes_through_a_coarse_sheet(void **state) {
  (void)state;
  cube_write();
  Sim *sim =
      sim_from("cloths: [{" COTTON ", size: [1, 1], particles: 9, position: [0, 0, 0.01]}]\n"
               "obstacles: [{shape: mesh, file: cube.obj, scale: 0.4, position: [0, 0, -0.2],\n"
               "  rotate: [0, 0, 30], friction: 0.5}]");
  const Watch watch = watch_until(sim, 1, 25);
  assert_int_equal(watch.crossings, 0);
  assert_between(watch.mesh_gap, COTTON_CLEARANCE / 4, COTTON_CLEARANCE);
}

/* A particle lands just on each corner of the cube, and yarns lie just along its edges. */
static void cloth_that_lines_up_with_a_cube_lands_on_it(void **state) {
  (void)state;
  cube_write();
  for (int side = 1; side <= 10; side *= 10) {
    Sim *sim = sim_from("cloths: [{" COTTON
                        ", size: [0.2, 0.2], particles: 21, position: [0.05, 0.05, 0.01]}]\n"
                        "obstacles: [{shape: mesh, file: cube.obj, scale: %g, position: [%g, %g, "
                        "%g], friction: 1}]",
                        0.3 * side, 0.1 - 0.15 * side, 0.1 - 0.15 * side, -0.15 * side);
    assert_int_equal(watch_until(sim, 0.25, 5).crossings, 0);
    assert_between((double)sim->state.counts.retries, 0, 10);
  }
}

/* Three fins share an edge, and a fourth triangle passes through them. */
static void an_open_tangled_mesh_carries_the_weight(void **state) {
  (void)state;
  skip_if_quick();
  scratch_text("fins.obj",
               "v -.2 0 0\nv .2 0 0\nv 0 .2 0\nv 0 -.2 0\nv 0 0 .02\n"
               "v .03 -.1 -.05\nv .03 .1 -.05\nv .03 0 .03\nf 1 2 3\nf 1 2 4\nf 2 1 5\nf 6 7 8\n");
  Sim *sim = sim_open(scene_write("cloths: [{" COTTON
                                  ", size: [0.2, 0.2], particles: 21, position: [0, 0, 0.04]}]\n"
                                  "obstacles: [{shape: mesh, file: fins.obj, friction: 0.5}]"),
                      NULL, 1);
  assert_int_equal(watch_until(sim, 0.3, 15).crossings, 0);
  const Summary summary = settle(sim);
  assert_int_equal(look_at(sim).crossings, 0);
  assert_relative(obstacle_force(sim, 0).z, summary.mass * GRAVITY, 0.002);
}

static void a_patch_on_a_sloping_mesh_obeys_coulombs_law(void **state) {
  (void)state;
  square_write();
  const double interval = 0.1, friction = 0.5;
  for (int degrees = 24; degrees <= 40; degrees += 16) {
    const double angle = degrees * DEGREE;
    Sim *sim = sim_from(
        VACUUM "cloths: [{" PATCH ", rotate: [0, %d, 0]}]\n"
               "obstacles: [{shape: mesh, file: square.obj, rotate: [0, %d, 0], friction: %g}]",
        degrees, degrees, friction);
    const double first = advance_to(sim, 2 * interval).centre.x;
    const double second = advance_to(sim, 3 * interval).centre.x;
    const double third = advance_to(sim, 4 * interval).centre.x;
    if (tan(angle) < friction) {
      assert_near(third, first, 2e-6);
    } else {
      assert_relative((third - 2 * second + first) / (interval * interval) / cos(angle),
                      GRAVITY * (sin(angle) - friction * cos(angle)), 0.02);
    }
  }
}

/* The patch slips until it has caught up, which loses it v^2 / (2 mu g). */
static void a_moving_mesh_drags_cloth_by_friction(void **state) {
  (void)state;
  square_write();
  Sim *sim = sim_from(VACUUM "cloths: [{" PATCH "}]\n"
                             "obstacles: [{shape: mesh, file: square.obj, friction: 0.5,\n"
                             "  motion: [{time: 0.1}, {time: 1.1, move: [0.5, 0, 0]}]}]");
  assert_relative(0.5 * 0.3 - advance_to(sim, 0.4).centre.x, 0.5 * 0.5 / (2 * 0.5 * GRAVITY), 0.03);
}

static void a_turntable_carries_cloth_round(void **state) {
  (void)state;
  square_write();
  Sim *sim = sim_from(VACUUM "cloths: [{" PATCH ", position: [0.2, 0, 0]}]\n"
                             "obstacles: [{shape: mesh, file: square.obj, friction: 1,\n"
                             "  motion: [{time: 0.1}, {time: 1.1, turn: [0, 0, 45]}]}]");
  assert_close(advance_to(sim, 1.1).centre, ((Vec3){0.2 * M_SQRT1_2, 0.2 * M_SQRT1_2, 0}), 2e-3);
}

static void a_deforming_mesh_lifts_cloth(void **state) {
  (void)state;
  for (int shape = 0; shape < 3; shape++) {
    char name[16], text[128];
    snprintf(name, sizeof name, "tent_%d.obj", shape);
    snprintf(text, sizeof text,
             "v -.3 -.3 0\nv .3 -.3 0\nv .3 .3 0\nv -.3 .3 0\nv 0 0 %de-2\n"
             "f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n",
             3 * shape);
    scratch_text(name, text);
  }
  Sim *sim = sim_from("cloths: [{" PATCH "}]\n"
                      "obstacles: [{shape: mesh, file: 'tent_#.obj', fps: 5, friction: 0.8}]");
  assert_int_equal(watch_until(sim, 0.8, 16).crossings, 0);
  assert_between(sim_summary(sim).centre.z, 0.05, 0.06);
}

static const char *mat_scene(int millimetres) {
  return scene_write(
      "cloths: [{name: mat, " COTTON ", size: [0.2, 0.2], particles: 8, position: [0, 0, %d mm]}]\n"
      "obstacles: [{shape: mesh, file: cube.obj, scale: 0.1, position: [0, 0, -0.05]}]",
      millimetres);
}

static void cloth_that_starts_in_a_mesh_is_lifted_out_or_refused(void **state) {
  (void)state;
  cube_write();
  assert_between(look_at(sim_open(mat_scene(-3), NULL, 1)).mesh_gap, 0.9 * COTTON_CLEARANCE,
                 2 * COTTON_CLEARANCE);
  Error error;
  assert_null(sim_try(mat_scene(-20), NULL, 1, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message,
                  "scene.yaml:2: cloth 'mat' starts by crossing this obstacle, near (");
}

/* Either the cloth comes through whole, or the run ends at the pinch with its cause. */
static void assert_pinch_ends_well(const char *shape) {
  Sim *sim = sim_from(
      WEIGHTLESS
      "cloths: [{name: sheet, " COTTON ", size: [0.2, 0.2], particles: 11}]\n"
      "obstacles:\n"
      "  - {%s, position: [0, 0, -0.051]}\n"
      "  - {%s, position: [0, 0, 0.06], motion: [{time: 0.2, move: [0, 0, -0.02]}, {time: 0.4}]}",
      shape, shape);
  Error error;
  if (!drape_sim_advance(sim, 0.5, &error)) {
    assert_int_equal(error.status, DRAPE_FAILED);
    assert_contains(error.message, "cloth 'sheet' is forced into this obstacle near (");
    assert_between(drape_sim_time(sim), 0.1, 0.12);
  } else {
    assert_between(sim->state.clock.strain_max, 0, 0.01);
  }
  assert_int_equal(look_at(sim).crossings, 0);
}

static void obstacles_that_pinch_a_sheet_and_overlap_are_named(void **state) {
  (void)state;
  cube_write();
  assert_pinch_ends_well("shape: sphere, radius: 0.05");
  assert_pinch_ends_well("shape: mesh, file: cube.obj, scale: 0.1");
}

static void a_pin_driven_into_a_mesh_ends_the_run_uncrossed(void **state) {
  (void)state;
  square_write();
  Sim *sim = sim_from("cloths: [{" PATCH ", position: [0, 0, 0.02],\n"
                      "  pins: [{edge: left, motion: [{time: 1, move: [0, 0, -0.1]}]}]}]\n"
                      "obstacles: [{shape: mesh, file: square.obj}]");
  Error error;
  assert_false(drape_sim_advance(sim, 1, &error));
  assert_contains(error.message, "scene.yaml:3: at 0.");
  assert_between(drape_sim_time(sim), 0.19, 0.2);
  assert_int_equal(look_at(sim).crossings, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MAIN_SOLVERS(a_fast_fall_ends_on_two_triangles_with_no_energy_gained),
      DEFAULT_SOLVER(no_corner_of_a_turned_cube_pokes_through_a_coarse_sheet),
      DEFAULT_SOLVER(cloth_that_lines_up_with_a_cube_lands_on_it),
      DEFAULT_SOLVER(an_open_tangled_mesh_carries_the_weight),
      DEFAULT_SOLVER(a_patch_on_a_sloping_mesh_obeys_coulombs_law),
      MAIN_SOLVERS(a_moving_mesh_drags_cloth_by_friction),
      DEFAULT_SOLVER(a_turntable_carries_cloth_round),
      DEFAULT_SOLVER(a_deforming_mesh_lifts_cloth),
      DEFAULT_SOLVER(cloth_that_starts_in_a_mesh_is_lifted_out_or_refused),
      DEFAULT_SOLVER(obstacles_that_pinch_a_sheet_and_overlap_are_named),
      DEFAULT_SOLVER(a_pin_driven_into_a_mesh_ends_the_run_uncrossed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
