/* Starting the cloth from its basted shape. */
#pragma once

#include "sim/sim.h"

/* Whether the scene has open seams, and only cloth that can be basted. */
bool scene_needs_basting(const Scene *scene);

/* Makes sim->basting, for cloth that has been placed on its finest grids and pinned. */
bool basted_start_begin(Sim *sim, Error *error);
/* Bastes on. In the end it puts the cloth there, welded, and sets sim->basting to NULL. If basting
 * fails, the cloth is left as far as it got. */
bool basted_start_step(Sim *sim, Error *error);
void basted_start_free(Sim *sim);

/* Bad input, at a seam's line. */
bool seam_fail_open(const Scene *scene, size_t source, const size_t pieces[2], double opening,
                    Vec3 place, const char *cause, Error *error);
