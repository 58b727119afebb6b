/* Bad input is refused with its place and its cause. */
#include "base/array.h"
#include "io/scene/load.h"

typedef struct {
  const char *input, *message;
} Case;

static void assert_overrides_refused(const Case *cases, size_t count) {
  for (size_t i = 0; i < count; i++) {
    assert_override_refused(cases[i].input, cases[i].message);
  }
}

static void a_fault_in_a_file_names_its_line(void **state) {
  (void)state;
  static const Case CASES[] = {
      {"", "scene.yaml:1: there is nothing here"},
      {"- 1\n", "scene.yaml:1: scene: expected a map"},
      {"cloths: []\n", "scene.yaml:1: scene: 'duration' is missing"},
      {"duration: 1\n", "'cloths' is missing"},
      {PLAIN_SCENE "fps:\n", "scene.yaml:5: fps: expected a frame rate, but the value is missing"},
      {PLAIN_SCENE "fps: 0\n", "scene.yaml:5: fps: must be above 0, not 0"},
      {PLAIN_SCENE "duration: 2\n", "scene.yaml:5: the key 'duration' is given twice"},
      {PLAIN_SCENE "    postion: [0, 0, 1]\n",
       "scene.yaml:5: cloths: unknown key 'postion'; did you mean 'position'?"},
      {PLAIN_SCENE "    disc: 1\n", "scene.yaml:5: disc: conflicts with 'size' at "},
      {PLAIN_SCENE "gravity:\n- 0\n- 0\n- 9 m/s\n", "scene.yaml:8: gravity: expected an acceler"},
      {PLAIN_SCENE "air: {drag:0}\n", "scene.yaml:5: air: unknown key 'drag:0'; put a space"},
      {PLAIN_SCENE "output:\n  colours: #ff0000\n", "a bare # starts a comment"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_scene_refused(CASES[i].input, NULL, CASES[i].message);
  }
}

static void a_missing_scene_is_bad_input(void **state) {
  (void)state;
  Error error;
  assert_null(drape_scene_load(scratch_path("absent.yaml"), NULL, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, "absent.yaml: cannot read");
}

static void a_decimal_comma_is_named_wherever_it_stands(void **state) {
  (void)state;
  static const char *const INPUTS[] = {
      "duration=0,5",
      "air={drag: 1,2}",
      "cloths.0.size=[0,5, 0,5]",
      "cloths.0.position=[0,0,0,26]",
      "cloths.0.fabric={W: 161,8 g/m2}",
      "cloths.0.fabric={W: 16, EMT: [3,02]}",
      "obstacles=[{shape: sphere, radius: 1,5, friction: 0,5}]",
  };
  for (size_t i = 0; i < COUNT_OF(INPUTS); i++) {
    assert_override_refused(INPUTS[i], "decimal point, not a comma");
  }
}

static void bad_general_settings(void **state) {
  (void)state;
  static const Case CASES[] = {
      {"durration=1", "--set durration: scene: unknown key 'durration'; did you mean 'duration'?"},
      {"air.density=1", "unknown key 'density'; the keys are drag, wind"},
      {"duration=-1", "--set duration: duration: must be 0 or more"},
      {"duration=.inf", "expected 'rest' or a time"},
      {"duration=rset", "expected 'rest' or a time"},
      {"duration=1e5", "at 30 fps this is over the limit of 1000000 frames"},
      {"gravity=9.81", "expected [x, y, z], not '9.81'"},
      {"gravity=[0, 0, 1e38]", "must be from -10000 to 10000 m/s2"},
      {"air=0", "expected a map"},
      {"adapt={refine_angle: 20, coarsen_angle: 10}", "under half of 'refine_angle'"},
      {"adapt.intervall=3", "did you mean 'interval'"},
      {"adapt=maybe", "expected true or false"},
      {"solver.method=fem", "'fem' is not one of minimize, explicit, xpbd"},
      {"solver.substeps=4", "the method 'minimize' takes no 'substeps'"},
      {"solver={method: xpbd, tolerance: 1}", "the method 'xpbd' takes no 'tolerance'"},
      {"solver={method: pbd, spectral_radius: 0.9}", "it is for 'xpbd-chebyshev'"},
      {"solver.method=minimise", "did you mean 'minimize'?"},
      {"solver.chunk=2", "the schedule 'active' takes no chunk"},
      {"solver={schedule: guided, chunk: 2}", "the schedule 'guided' takes no chunk"},
      {"solver={schedule: dynamic, chunk: 0}", "a whole number from 1 to"},
      {"solver.placement=first-touch", "did you mean 'first_touch'?"},
      {"solver.block=7", "a whole number from 8 to 256"},
      {"solver.max_step=0", "must be above 0"},
      {"solver={method: explicit, tolerance: 1}", "takes no 'tolerance'"},
      {"solver={method: explicit, max_iterations: 9}", "takes no 'max_iterations'"},
      {"output.frames=[obj, stl]", "'stl' is not one of obj, vtk, png"},
      {"output.size=[8193, 100]", "from 16 to 8192"},
      {"output.camera.elevation=91", "from -90 to 90 deg"},
      {"output.colours=red", "expected \"#rrggbb\", not 'red'"},
      {"output.colours='#ff00001'", "expected \"#rrggbb\""},
      {"output={colors: [], colours: []}", "colours: conflicts with 'colors'"},
  };
  assert_overrides_refused(CASES, COUNT_OF(CASES));
}

static void bad_cloths(void **state) {
  (void)state;
  static const Case CASES[] = {
      {"cloths=[]", "at least one cloth"},
      {"cloths={size: [1, 1]}", "expected a list"},
      {"cloths.0.size=null", "scene.yaml:3: cloths: a cloth needs 'size' or 'disc'"},
      {"cloths.0.fabric=null", "'fabric' is missing"},
      {"cloths.0.size=[1, -1]", "must be above 0, not -1"},
      {"cloths.0.size=[1]", "expected [warp, weft], not a list of 1"},
      {"cloths.0.particles=1", "a whole number from 2 to 1000000"},
      {"cloths.0.particles=[9, 9.5]", "not '9.5'"},
      {"cloths.0.particles=2.000", "not '2.000'"},
      {"cloths.0.particles=4294967298", "a whole number"},
      {"cloths.0.spacing=5", "5 m is more than the whole piece, 1 m"},
      {"cloths.0.spacing=2e-7", "limit of 1000000 particles"},
      {"cloths.0={disc: 1 mm, particles: 1000000}", "less than 1e-07 m apart"},
      {"cloths.0={disc: 1, spacing: 0.1, particles: 9}", "conflicts with 'spacing'"},
      {"cloths.0.name=\"a\\nb\"", "expected one line of text"},
      {"cloths.1={name: cloth0, disc: 1, fabric: wool-plain}", "is already called 'cloth0'"},
  };
  assert_overrides_refused(CASES, COUNT_OF(CASES));
}

static void bad_pins_and_motions(void **state) {
  (void)state;
  static const Case CASES[] = {
      {"cloths.0.pins=[{}]", "a pin needs 'edge' or 'at'"},
      {"cloths.0.pins=[{edge: lfet}]", "did you mean 'left'?"},
      {"cloths.0.pins=[{edge: left, at: [0, 0]}]", "at: conflicts with 'edge'"},
      {"cloths.0.pins=[{at: [1, 1]}]", "[1, 1] is off the piece, which reaches 0.5 m"},
      {"cloths.0={fabric: wool-plain, disc: 1, pins: [{at: [0.4, 0.4]}]}", "off the piece"},
      {"cloths.0.pins=[{edge: top, motion: [{move: [1, 0, 0]}]}]", "'time' is missing"},
      {"cloths.0.pins=[{edge: top, motion: [{time: -1}]}]", "must be 0 or more"},
      {"cloths.0.pins=[{edge: top, motion: [{time: 1}, {time: 1}]}]", "later than the key before"},
      {"cloths.0.pins=[{edge: top, motion: [{time: 0, turn: [0, 0, 1]}]}]", "must be zero"},
  };
  assert_overrides_refused(CASES, COUNT_OF(CASES));
}

static void bad_obstacles(void **state) {
  (void)state;
  static const Case CASES[] = {
      {"obstacles.0.radius=1", "'shape' is missing"},
      {"obstacles.0={shape: cone, apex: 1}", "'cone' is not one of sphere, box, plane"},
      {"obstacles.0.shape=sphere", "a sphere needs 'radius'"},
      {"obstacles.0={shape: capsule, radius: 1}", "a capsule needs 'length'"},
      {"obstacles.0={shape: box, radius: 1}", "a box takes no 'radius'"},
      {"obstacles.0={shape: plane, size: [1, 1, 1]}", "a plane takes no 'size'"},
      {"obstacles.0={shape: sphere, radius: 0}", "radius: must be above 0"},
      {"obstacles.0={shape: plane, friction: -1}", "friction: must be 0 or more"},
  };
  assert_overrides_refused(CASES, COUNT_OF(CASES));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fault_in_a_file_names_its_line),
      cmocka_unit_test(a_missing_scene_is_bad_input),
      cmocka_unit_test(a_decimal_comma_is_named_wherever_it_stands),
      cmocka_unit_test(bad_general_settings),
      cmocka_unit_test(bad_cloths),
      cmocka_unit_test(bad_pins_and_motions),
      cmocka_unit_test(bad_obstacles),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
