/* How finely a scene's cloths are divided, where that is not as its file says. */
#pragma once

#include "model/scene.h"

/* Makes `copy` the same scene on other grids, one for each cloth. It shares all else with `scene`,
 * which must outlive it. Free it with scene_regrid_free, even after a failure. */
bool scene_regrid(Scene *copy, const Scene *scene, const GridSize *sizes, Error *error);
void scene_regrid_free(Scene *copy);
