/* What valid scenes mean. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/scene/load.h"
#include "io/scene/scene.h"

static void a_plain_scene_takes_the_defaults(void **state) {
  (void)state;
  const Scene *scene = scene_from(PLAIN_SCENE, NULL);
  assert_false(scene->until_rest);
  assert_near(scene->duration, 1, 0);
  assert_near(scene->fps, 30, 0);
  assert_vec(scene->gravity, 0, 0, -9.81);
  assert_near(scene->air.drag, 1.2, 0);
  assert_int_equal(scene->solver.method, METHOD_MINIMIZE);
  assert_int_equal(scene->solver.block + scene->solver.max_iterations, 0);
  assert_near(scene->solver.max_step + scene->solver.tolerance, 0, 0);
  assert_true(scene->output.picture);
  assert_false(scene->output.frame_obj || scene->output.frame_png);
  assert_int_equal(scene->output.view.width, view_default().width);
  assert_int_equal(scene->obstacle_count + scene->warning_count, 0);
  assert_string_equal(scene->cloths[0].name, "cloth0");
  assert_vec(pose_to_world(&scene->cloths[0].pose, (Vec3){1, 2, 0}), 1, 2, 0);
  assert_contains(scene->duration_origin.text, "scene.yaml:1");
  assert_contains(scene->cloths[0].origin.text, "scene.yaml:3");
}

static void timing_air_and_solver_are_read(void **state) {
  (void)state;
  const Scene *scene =
      scene_from(PLAIN_SCENE "fps: 60\n"
                             "gravity: [0, 0, -162 cm/s2]\n"
                             "air: {drag: 2, wind: [36 km/h, 0, 0]}\n"
                             "solver: {schedule: guided, simd: avx2, block: 32,\n"
                             "  max_step: 2 ms, tolerance: 0.1, max_iterations: 40}",
                 OVERRIDES("duration=REST"));
  assert_true(scene->until_rest);
  assert_string_equal(scene->duration_origin.text, "--set duration");
  assert_near(scene->fps, 60, 0);
  assert_vec(scene->gravity, 0, 0, -1.62);
  assert_near(scene->air.drag, 2, 0);
  assert_vec(scene->air.wind, 10, 0, 0);
  assert_int_equal(scene->solver.schedule, SCHEDULE_GUIDED);
  assert_int_equal(scene->solver.simd, ISA_AVX2);
  assert_int_equal(scene->solver.block, 32);
  assert_near(scene->solver.max_step, 0.002, 0);
  assert_near(scene->solver.tolerance, 0.1, 0);
  assert_int_equal(scene->solver.max_iterations, 40);
  assert_contains(scene->solver_origin.text, "scene.yaml:8");
  scene = scene_with("solver={schedule: dynamic, chunk: 3, placement: interleave}");
  assert_int_equal(scene->solver.chunk, 3);
  assert_int_equal(scene->solver.placement, PLACEMENT_INTERLEAVE);
  assert_int_equal(scene_with("solver.method=Explicit")->solver.method, METHOD_EXPLICIT);
  assert_near(scene_with("duration=0")->duration, 0, 0);
}

static void cloths_are_placed_and_pinned(void **state) {
  (void)state;
  const Scene *scene = scene_from(PLAIN_SCENE "  - name: cape\n"
                                              "    fabric: cotton-denim\n"
                                              "    disc: 60 cm\n"
                                              "    position: [0, 0, 2]\n"
                                              "    rotate: [90, 0, 0]\n"
                                              "    velocity: [1, 0, 0]\n"
                                              "    pins:\n"
                                              "      - at: [18 cm, -24 cm]\n"
                                              "      - edge: top\n"
                                              "        motion:\n"
                                              "          - {time: 0}\n"
                                              "          - {time: 4, turn: [720, 0, 0]}\n"
                                              "          - {time: 5, move: [1 cm, 0, 0]}\n",
                                  NULL);
  assert_int_equal(scene->cloth_count, 2);
  const Cloth *cape = &scene->cloths[1];
  assert_string_equal(cape->name, "cape");
  assert_int_equal(cape->outline.shape, OUTLINE_DISC);
  assert_near(cape->outline.size[WEFT], 0.6, 0);
  assert_vec(pose_to_world(&cape->pose, (Vec3){0, 1, 0}), 0, 0, 3);
  assert_vec(cape->velocity, 1, 0, 0);
  assert_int_equal(cape->pin_count, 2);
  assert_int_equal(cape->pins[0].place, PIN_POINT);
  assert_near(cape->pins[0].at[WEFT], -0.24, 0);
  assert_null(cape->pins[0].motion.keys);
  assert_int_equal(cape->pins[1].place, PIN_TOP);
  assert_contains(cape->pins[1].origin.text, "scene.yaml:13");
  const Motion *motion = &cape->pins[1].motion;
  assert_int_equal(motion->count, 3);
  assert_vec(motion->keys[1].turn, 4 * M_PI, 0, 0);
  assert_vec(motion->keys[2].move, 0.01, 0, 0);
  assert_vec(motion->keys[2].turn, 0, 0, 0);
}

static void assert_grid(const char *size, const char *grid, int warp, int weft) {
  const Outline *outline = &scene_from(PLAIN_SCENE, OVERRIDES(size, grid))->cloths[0].outline;
  assert_int_equal(outline->particles[WARP], warp);
  assert_int_equal(outline->particles[WEFT], weft);
}

static void the_grid_follows_particles_spacing_or_the_default(void **state) {
  (void)state;
  assert_grid("cloths.0.size=[1, 1]", "cloths.0.particles=[65,33]", 65, 33);
  assert_grid("cloths.0.size=[1, 2]", "cloths.0.particles=9", 9, 9);
  assert_grid("cloths.0.size=[0.9, 0.3]", "cloths.0.spacing=1 cm", 91, 31);
  assert_grid("cloths.0.size=[1, 0.47]", "cloths.0.spacing=0.1", 11, 6);
  assert_grid("cloths.0.size=[0.125, 0.5]", NULL, 17, 65);
  assert_grid("cloths.0.size=[0.5, 1 mm]", NULL, 65, 2);
}

static void every_shape_of_obstacle_is_read(void **state) {
  (void)state;
  const Scene *scene =
      scene_from(PLAIN_SCENE "obstacles:\n"
                             "- {shape: sphere, radius: 25 cm, friction: 0}\n"
                             "- {shape: box, size: [1, 2, 3], position: [4, 5, 6]}\n"
                             "- {shape: plane, rotate: [0, 90, 0]}\n"
                             "- &rod {shape: cylinder, radius: 0.1, length: 2}\n"
                             "- {<<: *rod, shape: capsule, motion: [{time: 2}]}\n",
                 OVERRIDES("obstacles.3.length=3"));
  const Obstacle *obstacles = scene->obstacles;
  assert_int_equal(scene->obstacle_count, 5);
  assert_near(obstacles[0].radius, 0.25, 0);
  assert_near(obstacles[0].friction, 0, 0);
  assert_near(obstacles[1].friction, -1, 0);
  assert_vec(obstacles[1].size, 1, 2, 3);
  assert_vec(obstacles[1].pose.position, 4, 5, 6);
  assert_vec(obstacles[2].pose.rotation.z, 1, 0, 0);
  assert_near(obstacles[3].length, 3, 0);
  assert_int_equal(obstacles[4].shape, SHAPE_CAPSULE);
  assert_near(obstacles[4].length, 2, 0);
  assert_int_equal(obstacles[4].motion.count, 1);
  assert_contains(obstacles[4].origin.text, "scene.yaml:10");
}

static void output_is_read_in_either_spelling(void **state) {
  (void)state;
  const OutputSettings *output =
      &scene_with(
           "output={frames: [png, obj], picture: no, size: [640, 480], colour_by: moment, "
           "camera: {azimuth: -90, elevation: 90, zoom: 2}, colours: ['#000000', '#FF3300']}")
           ->output;
  assert_true(output->frame_obj && output->frame_png && !output->picture);
  assert_int_equal(output->view.width, 640);
  assert_int_equal(output->view.height, 480);
  assert_near(output->view.azimuth, -M_PI / 2, 1e-15);
  assert_near(output->view.elevation, M_PI / 2, 1e-15);
  assert_near(output->view.zoom, 2, 0);
  assert_int_equal(output->view.colouring, COLOUR_BY_MOMENT);
  assert_int_equal(output->view.colour_count, 2);
  const Colour orange = output->view.colours[1];
  assert_vec(((Vec3){orange.red, orange.green, orange.blue}), 1, 0.2, 0);

  output = &scene_with("output={frames: png, color_by: strain, colors: '#0000ff'}")->output;
  assert_true(output->frame_png && !output->frame_obj);
  assert_int_equal(output->view.colouring, COLOUR_BY_STRAIN);
  assert_near(output->view.colours[0].blue, 1, 0);
}

static void cloths_take_colours_by_name(void **state) {
  (void)state;
  Error error;
  Scene *scene = scene_load_text(
      "named",
      "{duration: 0, cloths: [&c {name: sleeve-left, fabric: cotton-denim, disc: 1},"
      " {<<: *c, name: front}, {<<: *c, name: sleeve-right}, {<<: *c, name: 'a[1]'}],"
      " output: {colours: {sleeve*: '#ff0000', sleeve-right: '#00ff00', 'a[1]': '#0000ff'}}}",
      NULL, &error);
  assert_ok(scene, &error);
  const View *view = &scene->output.view, plain = view_default();
  assert_near(view_colour(view, 0).red, 1, 0);
  assert_near(view_colour(view, 1).green, view_colour(&plain, 1).green, 0);
  assert_near(view_colour(view, 2).green, 1, 0);
  assert_near(view_colour(view, 3).blue, 1, 0);
  drape_scene_destroy(scene);
}

static void a_section_with_nothing_in_it_is_empty(void **state) {
  (void)state;
  const Scene *scene =
      scene_from(PLAIN_SCENE "    pins:\nobstacles:\n# - shape: plane\nair:\n", NULL);
  assert_int_equal(scene->cloths[0].pin_count + scene->obstacle_count, 0);
  assert_near(scene->air.drag, 1.2, 0);
}

static void settings_without_effect_are_warned_of(void **state) {
  (void)state;
  assert_contains(scene_with("air={drag: 0, wind: [1, 0, 0]}")->warnings[0].text, "vacuum");
}

static void self_collision_is_on_unless_turned_off(void **state) {
  (void)state;
  const SelfCollision usual = scene_from(PLAIN_SCENE, NULL)->self_collision;
  assert_true(usual.enabled && usual.friction < 0 && usual.thickness == 0);
  assert_false(scene_with("self_collision=false")->self_collision.enabled);
  const Scene *scene = scene_with("self_collision={friction: 0.2, thickness: 2 mm}");
  assert_true(scene->self_collision.enabled);
  assert_near(scene->self_collision.friction, 0.2, 0);
  assert_near(scene->self_collision.thickness, 0.002, 0);
  assert_int_equal(scene->warning_count, 0);
  assert_override_refused("self_collision={gap: 1}", "unknown key 'gap'");
  assert_override_refused("self_collision={thickness: 2}", "a number without a unit is in m");
}

static void adaptivity_is_on_unless_turned_off(void **state) {
  (void)state;
  assert_true(scene_from(PLAIN_SCENE, NULL)->adapt.enabled);
  assert_false(scene_with("adapt=false")->adapt.enabled);
  const AdaptSettings adapt =
      scene_with("adapt={levels: 3, interval: 5, refine_angle: 18, coarsen_angle: 0.1 rad}")->adapt;
  assert_true(adapt.enabled && adapt.levels == 3 && adapt.interval == 5);
  assert_near(adapt.refine_angle, M_PI / 10, 1e-12);
  assert_near(adapt.coarsen_angle, 0.1, 1e-12);
}

static void a_scene_saved_by_a_word_processor_reads_the_same(void **state) {
  (void)state;
  const Scene *scene = scene_from("\xEF\xBB\xBF# caf\xE9\r\n"
                                  "duration:\u00A01\r\n"
                                  "cloths:\r\n"
                                  "\u00A0\u00A0- fabric: {W: 150\u202Fg/m²}\r\n"
                                  "    size: [30\u00A0cm, 1]\r\n"
                                  "    position: [\u22120.5, 0, 0]\r\n",
                                  NULL);
  assert_near(scene->cloths[0].fabric.value[FABRIC_WEIGHT][WARP], 0.15, 0);
  assert_near(scene->cloths[0].outline.size[WARP], 0.3, 0);
  assert_vec(scene->cloths[0].pose.position, -0.5, 0, 0);
}

static void numbers_keep_their_point_in_any_locale(void **state) {
  (void)state;
  if (!locale_use_decimal_comma()) {
    skip();
  }
  assert_near(scene_with("duration=2.5")->duration, 2.5, 0);
  assert_override_refused("output.camera.zoom=200", "from 0.01 to 100");
  assert_string_equal(localeconv()->decimal_point, ",");
  setlocale(LC_ALL, "C");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_plain_scene_takes_the_defaults),
      cmocka_unit_test(timing_air_and_solver_are_read),
      cmocka_unit_test(cloths_are_placed_and_pinned),
      cmocka_unit_test(the_grid_follows_particles_spacing_or_the_default),
      cmocka_unit_test(every_shape_of_obstacle_is_read),
      cmocka_unit_test(output_is_read_in_either_spelling),
      cmocka_unit_test(cloths_take_colours_by_name),
      cmocka_unit_test(a_section_with_nothing_in_it_is_empty),
      cmocka_unit_test(settings_without_effect_are_warned_of),
      cmocka_unit_test(self_collision_is_on_unless_turned_off),
      cmocka_unit_test(adaptivity_is_on_unless_turned_off),
      cmocka_unit_test(a_scene_saved_by_a_word_processor_reads_the_same),
      cmocka_unit_test(numbers_keep_their_point_in_any_locale),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
