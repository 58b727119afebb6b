/* The mannequin, whose capsules follow the scene's own obstacles. */
#include <stdlib.h>

#include "io/scene/mannequin.h"
#include "io/scene/read.h"

static const Mannequin STANDARD = {.height = 1.7, .girth = 1, .arms = 35 * M_PI / 180};
static const double LONGEST_WALK = 3600; /* s */

static const QuantitySpec HEIGHT = {"a length", "m", {0.1, 10}};
static const QuantitySpec GIRTH = {"a factor", "", {0.5, 2}};
static const QuantitySpec ARMS = {"an angle", "deg", {0, M_PI}};
static const QuantitySpec WALK_SPEED = {"a speed", "m/s", {0, 3}};

bool mannequin_read(Setting map, Scene *scene) {
  static Names KEYS = {"height", "girth", "arms", "walk", "start", "friction", NULL};
  if (!map.node) {
    return true;
  }
  const Setting walk = setting_member(map, "walk");
  Mannequin mannequin = STANDARD;
  Obstacle prototype = {.friction = FRICTION_OF_FABRIC, .origin = node_origin(map.node)};
  if (!setting_map(map, KEYS) ||
      !setting_number(setting_member(map, "height"), &HEIGHT, &mannequin.height) ||
      !setting_number(setting_member(map, "girth"), &GIRTH, &mannequin.girth) ||
      !setting_number(setting_member(map, "arms"), &ARMS, &mannequin.arms) ||
      !setting_number(walk, &WALK_SPEED, &mannequin.speed) ||
      !setting_number(setting_member(map, "start"), &QUANTITY_TIME, &mannequin.start) ||
      !setting_number(setting_member(map, "friction"), &QUANTITY_FRICTION, &prototype.friction)) {
    return false;
  }
  if (mannequin.speed > 0 && (scene->until_rest || scene->duration > LONGEST_WALK)) {
    return setting_fail(walk, "a walk needs a duration, of at most %d s", (int)LONGEST_WALK);
  }
  Obstacle *all =
      realloc(scene->obstacles, (scene->obstacle_count + MANNEQUIN_PARTS) * sizeof *all);
  if (!all) {
    return error_memory(map.diagnostics->error);
  }
  scene->obstacles = all;
  Obstacle *parts = all + scene->obstacle_count;
  for (int k = 0; k < MANNEQUIN_PARTS; k++) {
    all[scene->obstacle_count++] = prototype;
  }
  return mannequin_make(&mannequin, scene->duration, parts) || error_memory(map.diagnostics->error);
}
