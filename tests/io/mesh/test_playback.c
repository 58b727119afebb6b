/* glTF animations, on a triangle whose poses are known. */

#include "io/mesh/mesh_file.h"
#include "support/check.h"

/* Its first corner is at (1, 0, 0), and its node stands at z = 2. Each animation has keys at 1 and
 * 3 s: "turn" turns it a quarter about z; "slide" is a spline along x from 0 to 1, which leaves at
 * a slope of 1; "swell" morphs the corner up by 1; "hop" steps to y = 1. */
#define PATH SOURCE_DIR "/tests/fuzz/inputs/animation/triangle.gltf"

static Vec3 corner_at(const char *animation, double blend, double time) {
  ObstacleMesh mesh;
  Error error;
  assert_ok(
      mesh_file_read_animation(&mesh, PATH, &(Playback){animation, 4, blend, 10}, NULL, &error),
      &error);
  const Vec3 corner = obstacle_mesh_point(&mesh, 0, time);
  obstacle_mesh_free(&mesh);
  return corner;
}

#define assert_at(corner, ...)                                                                     \
  assert_near(vec_length(vec_sub(corner, (Vec3){__VA_ARGS__})), 0, 1e-6)

static void each_kind_of_channel_is_played(void **state) {
  (void)state;
  assert_at(corner_at("turn", 0, 0.5), cos(M_PI / 8), sin(M_PI / 8), 2);
  assert_at(corner_at("slide", 0, 1), 1.75, 0, 0);
  assert_at(corner_at("2", 0, 1.5), 1, 0, 2.75);
  assert_at(corner_at("hop", 0, 1.75), 1, 0, 0);
  assert_at(corner_at("hop", 0, 9), 1, 1, 0);
}

static void it_blends_in_from_the_default_pose(void **state) {
  (void)state;
  assert_at(corner_at("hop", 1, 0), 1, 0, 2);
  assert_at(corner_at("hop", 1, 0.5), 1, 0, 1);
  assert_at(corner_at("turn", 1, 3), 0, 1, 2);
}

static void a_missing_animation_is_told_from_those_there_are(void **state) {
  (void)state;
  ObstacleMesh mesh;
  Error error;
  assert_false(mesh_file_read_animation(&mesh, PATH, &(Playback){"run", 4, 0, 1}, NULL, &error));
  assert_contains(error.message, "no animation 'run'; it has 0 turn, 1 slide, 2 swell, 3 hop");
  obstacle_mesh_free(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_kind_of_channel_is_played),
      cmocka_unit_test(it_blends_in_from_the_default_pose),
      cmocka_unit_test(a_missing_animation_is_told_from_those_there_are)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
