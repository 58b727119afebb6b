/* A cloth that is a mesh file, and so becomes one cloth for each of its UV islands. */
#include <stdio.h>

#include "base/unit_factors.h"
#include "io/mesh/mesh_file.h"
#include "io/scene/read.h"
#include "model/pattern/garment.h"

/* Root mean square strains from a pattern to its shape. */
static const double NOTABLE_DISTORTION = 0.05, MOST_DISTORTION = 0.2;

static bool distortion_check(Setting file, const char *path, const Island *island) {
  const Origin origin = origin_at(path, island->line);
  const int percent = (int)fmin(round(PERCENT * island->distortion), INT16_MAX);
  if (!(island->distortion <= MOST_DISTORTION)) {
    return error_input(file.diagnostics->error, &origin,
                       "the UV island of this face is no flat pattern of it: its lengths are off "
                       "by %d %%, and the limit is %d %%",
                       percent, (int)round(PERCENT * MOST_DISTORTION));
  }
  if (island->distortion > NOTABLE_DISTORTION) {
    setting_warn(file, "the island at %s is off by %d %% in its lengths, and will change shape",
                 origin.text, percent);
  }
  return true;
}

/* The cloths take ownership of the islands' patterns and arrangements. */
static bool islands_adopt(Setting map, const char *path, Garment *garment, Scene *scene) {
  const Setting file = setting_member(map, "garment");
  const size_t first = scene->cloth_count - 1;
  const Cloth prototype = scene->cloths[first];
  double grain = 0;
  bool ok = setting_number(setting_member(map, "grain"), &QUANTITY_ANGLE, &grain);
  for (size_t k = 0; ok && k < garment->islands.count; k++) {
    Island *island = &garment->islands.items[k];
    if (!distortion_check(file, path, island) || (k > 0 && !cloth_append(map, scene))) {
      return false;
    }
    Cloth *cloth = &scene->cloths[first + k];
    *cloth = prototype;
    if (garment->islands.count > 1 && snprintf(cloth->name, sizeof cloth->name, "%s-%zu",
                                               prototype.name, k) >= FABRIC_NAME_SIZE) {
      return setting_fail(map, "the name leaves no room for the numbers of the pieces");
    }
    cloth->pattern = island->pattern;
    cloth->arrangement = island->arrangement;
    *island = (Island){0};
    cloth->pattern.grain = grain;
    ok = pattern_check(cloth, path, map.diagnostics->error);
  }
  for (size_t s = 0; s < 2 * garment->seams.count; s++) {
    garment->seams.items[s / 2].sides[s % 2].piece += first;
  }
  const Origin origin = setting_origin(file);
  return ok && seams_add(&origin, garment->seams.items, garment->seams.count, scene,
                         map.diagnostics->error);
}

bool garment_read(Setting map, const char *scene_path, Scene *scene) {
  const Setting file = setting_member(map, "garment");
  const Origin cited_at = setting_origin(file);
  Error *error = map.diagnostics->error;
  char path[PATH_MAX];
  double scale = 1;
  Polygons polygons = {0};
  Garment garment = {0};
  const bool ok = mesh_source_read(file, setting_member(map, "scale"), scene_path, path, &scale) &&
                  mesh_file_read_polygons(&polygons, path, &cited_at, error) &&
                  garment_unfold(&garment, &polygons, scale, MAX_CLOTHS + 1 - scene->cloth_count,
                                 path, error) &&
                  islands_adopt(map, path, &garment, scene);
  garment_free(&garment);
  polygons_free(&polygons);
  return ok;
}
