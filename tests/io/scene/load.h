/* Loading scenes from text, for the tests of this folder. */
#pragma once

#include "model/scene.h"
#include "support/check.h"

/* One square metre of a library fabric, on lines 1 to 4. */
#define PLAIN_SCENE "duration: 1\ncloths:\n  - fabric: wool-plain\n    size: [1, 1]\n"

#define OVERRIDES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define assert_vec(v, ex, ey, ez) assert_near(vec_length(vec_sub(v, (Vec3){ex, ey, ez})), 0, 1e-12)

/* The text is saved as "scene.yaml" among the scratch files. The scene lasts until the next call.
 */
const Scene *scene_from(const char *yaml, const char *const *overrides);
void assert_scene_refused(const char *yaml, const char *const *overrides, const char *message);

/* PLAIN_SCENE with one override. */
const Scene *scene_with(const char *override);
void assert_override_refused(const char *override, const char *message);
