#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "scene/fabric_file.h"
#include "scene/read.h"

enum {
  MAX_CLOTHS = 1000,
  MIN_PARTICLES = 2, /* along a side, as are the next two */
  MAX_PARTICLES = 1000000,
  DEFAULT_PARTICLES = 65,
};

static const Quantity SPACING = {"a length", "m", {1e-7, 1e4}};

static bool shape_read(Setting cloth, Outline *outline) {
  const Setting size = setting_member(cloth, "size"), disc = setting_member(cloth, "disc");
  if (!setting_exclude(cloth, "size", "disc")) {
    return false;
  }
  if (size.node) {
    outline->shape = OUTLINE_RECTANGLE;
    return setting_pair(size, &QUANTITY_EXTENT, "[warp, weft]", outline->size);
  }
  if (!disc.node) {
    return setting_fail(cloth, "a cloth needs 'size' or 'disc'");
  }
  outline->shape = OUTLINE_DISC;
  const bool ok = setting_number(disc, &QUANTITY_EXTENT, &outline->size[WARP]);
  outline->size[WEFT] = outline->size[WARP];
  return ok;
}

static double outline_longer_side(const Outline *outline) {
  return fmax(outline->size[WARP], outline->size[WEFT]);
}

/* The grid spans the outline, so its cells only come near the spacing asked for. */
static void outline_divide(Outline *outline, double spacing) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    outline->particles[yarn] = (int)fmax(round(outline->size[yarn] / spacing) + 1, MIN_PARTICLES);
  }
}

static bool spacing_read(Setting setting, Outline *outline) {
  const double side = outline_longer_side(outline);
  double spacing = 0;
  if (!setting_number(setting, &SPACING, &spacing)) {
    return false;
  }
  if (!range_holds((Range){0, side}, spacing)) {
    return setting_fail(setting, "%s m is more than the whole piece, %s m",
                        number_text(spacing).text, number_text(side).text);
  }
  if (round(side / spacing) + 1 > MAX_PARTICLES) {
    return setting_fail(setting, "over the limit of %d particles along a side", MAX_PARTICLES);
  }
  outline_divide(outline, spacing);
  return true;
}

static bool particles_read(Setting setting, Outline *outline) {
  const bool pair = setting_is(setting, NODE_LIST);
  if (pair && !setting_tuple(setting, YARN_COUNT, "[warp, weft]")) {
    return false;
  }
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const Setting count = pair ? setting_item(setting, yarn) : setting;
    if (!setting_integer(count, MIN_PARTICLES, MAX_PARTICLES, &outline->particles[yarn])) {
      return false;
    }
    if (outline->size[yarn] / (outline->particles[yarn] - 1) < SPACING.range.least) {
      return setting_fail(count, "so many would lie less than %s m apart",
                          number_text(SPACING.range.least).text);
    }
  }
  return true;
}

static bool grid_read(Setting map, Cloth *cloth) {
  const Setting particles = setting_member(map, "particles");
  const Setting spacing = setting_member(map, "spacing");
  if (!setting_exclude(map, "particles", "spacing")) {
    return false;
  }
  if (particles.node) {
    cloth->grid_origin = node_origin(particles.node);
    return particles_read(particles, &cloth->outline);
  }
  if (spacing.node) {
    cloth->grid_origin = node_origin(spacing.node);
    return spacing_read(spacing, &cloth->outline);
  }
  cloth->grid_origin = cloth->origin;
  outline_divide(&cloth->outline, outline_longer_side(&cloth->outline) / (DEFAULT_PARTICLES - 1));
  return true;
}

/* Names tell the pieces apart in mesh files and messages. */
static bool name_read(Setting map, Cloth *cloths, size_t index) {
  const Setting setting = setting_member(map, "name");
  char *name = cloths[index].name;
  snprintf(name, sizeof cloths->name, "cloth%zu", index);
  if (!setting_line(setting, name, sizeof cloths->name)) {
    return false;
  }
  for (size_t i = 0; i < index; i++) {
    if (strcmp(cloths[i].name, name) == 0) {
      return setting_fail(setting.node ? setting : map, "the cloth at %s is already called '%s'",
                          cloths[i].origin.text, name);
    }
  }
  return true;
}

static bool cloth_read(Setting map, const char *scene_path, Cloth *cloth) {
  static Names KEYS = {"name",     "fabric", "size",     "disc", "particles", "spacing",
                       "position", "rotate", "velocity", "pins", NULL};
  cloth->origin = node_origin(map.node);
  return setting_map(map, KEYS) && shape_read(map, &cloth->outline) && grid_read(map, cloth) &&
         setting_require(map, "fabric") &&
         fabric_read(setting_member(map, "fabric"), scene_path, &cloth->fabric) &&
         pose_read(map, &cloth->pose) &&
         setting_vector(setting_member(map, "velocity"), &QUANTITY_SPEED, &cloth->velocity) &&
         pins_read(setting_member(map, "pins"), cloth);
}

bool cloths_read(Setting list, const char *scene_path, Scene *scene) {
  size_t count;
  if (!setting_list(list, MAX_CLOTHS, &count)) {
    return false;
  }
  if (count == 0) {
    return setting_fail(list, "a scene needs at least one cloth");
  }
  if (!(scene->cloths = calloc(count, sizeof *scene->cloths))) {
    return error_memory(list.diagnostics->error);
  }
  scene->cloth_count = count;
  for (size_t i = 0; i < count; i++) {
    const Setting map = setting_item(list, i);
    if (!cloth_read(map, scene_path, &scene->cloths[i]) || !name_read(map, scene->cloths, i)) {
      return false;
    }
  }
  return true;
}
