#include "io/scene/grids.h"

#include <stdlib.h>
#include <string.h>

#include "io/scene/read.h"
#include "sim/validity.h"

/* The grids that are chosen have about this many particles at most, in all. */
static const double MOST_CHOSEN_PARTICLES = 1e5;

static double least_chosen_spacing(const Scene *scene) {
  double area = 0;
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    area += cloth->states_grid ? 0 : cloth->outline.size[WARP] * cloth->outline.size[WEFT];
  }
  return sqrt(area / MOST_CHOSEN_PARTICLES);
}

/* Whether any grid was refined. A fabric that has no laws is refused later, with its cause. */
static bool default_grids_refine(Scene *scene) {
  const double least = least_chosen_spacing(scene);
  bool refined = false;
  for (Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    Material material;
    if (cloth->states_grid || !material_build(&material, &cloth->fabric, &(Error){0})) {
      continue;
    }
    const GridSize size =
        grid_spaced(&cloth->outline, fmax(spacing_for_folds(scene, &material), least));
    const int *now = cloth->outline.particles;
    if (size.particles[WARP] >= now[WARP] && size.particles[WEFT] >= now[WEFT]) {
      refined |= size.particles[WARP] > now[WARP] || size.particles[WEFT] > now[WEFT];
      outline_divide(&cloth->outline, size);
    }
  }
  return refined;
}

/* A finer grid may break a limit that the plain one keeps, such as that on the ratio of the
 * spacings at a seam. That is no fault of the scene's. */
bool grids_choose(Scene *scene, Error *error) {
  if (default_grids_refine(scene)) {
    if (cloths_trim(scene, error)) {
      return true;
    }
    if (error->status != DRAPE_BAD_INPUT) {
      return false;
    }
    cloths_untrim(scene);
    for (Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
      outline_divide(&cloth->outline, cloth->plain_grid);
    }
  }
  return cloths_trim(scene, error);
}

/* A shallow copy, in which each part that depends on the grid is replaced before it is written. */
bool scene_regrid(Scene *copy, const Scene *scene, const GridSize *sizes, Error *error) {
  memcpy(copy, scene, sizeof *copy);
  copy->stitches = (Stitches){0};
  copy->notion_springs = (NotionSprings){0};
  copy->cloths = calloc(scene->cloth_count, sizeof *copy->cloths);
  if (!copy->cloths) {
    copy->cloth_count = 0;
    return error_memory(error);
  }
  for (size_t c = 0; c < scene->cloth_count; c++) {
    Cloth *cloth = &copy->cloths[c];
    memcpy(cloth, &scene->cloths[c], sizeof *cloth);
    cloth->outline.trim = cloth->trim = NULL;
    cloth->arrangement.places = NULL;
    outline_divide(&cloth->outline, sizes[c]);
  }
  return cloths_trim(copy, error);
}

void scene_regrid_free(Scene *copy) {
  cloths_untrim(copy);
  free(copy->cloths);
}
