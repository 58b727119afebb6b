/* The pictures that only a garment has. */
#pragma once

#include "io/store/manifest.h"
#include "sim/sim.h"
#include "sim/surface.h"

/* Whether the scene is of sewn cloth on a body. */
bool scene_is_worn(const Scene *scene);
/* Those of a run's manifest: the back, the ease, the pressure and the flat pieces. The surface's
 * fit must have been measured. */
bool fit_pictures_write(const char *folder, const Manifest *manifest, const Sim *sim,
                        const Surface *surface, Error *error);
/* The pieces as they are placed, with each seam's stitches as threads. */
bool placed_picture_write(const char *path, const Sim *sim, Error *error);
