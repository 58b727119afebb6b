#include "io/scene/load.h"

const Scene *scene_from(const char *yaml, const char *const *overrides) {
  static Scene *scene;
  drape_scene_destroy(scene);
  Error error;
  scene = drape_scene_load(scratch_text("scene.yaml", yaml), overrides, &error);
  assert_ok(scene != NULL, &error);
  return scene;
}

void assert_scene_refused(const char *yaml, const char *const *overrides, const char *message) {
  Error error;
  if (drape_scene_load(scratch_text("scene.yaml", yaml), overrides, &error)) {
    fail_msg("the scene was not refused with \"%s\"", message);
  }
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, message);
}

const Scene *scene_with(const char *override) {
  return scene_from(PLAIN_SCENE, OVERRIDES(override));
}

void assert_override_refused(const char *override, const char *message) {
  assert_scene_refused(PLAIN_SCENE, OVERRIDES(override), message);
}
