/* The constraints of the basted cloth itself, as in position-based dynamics. Each function projects
 * all of one kind once. */
#pragma once

#include "sim/basting/basted_mesh.h"

/* `bending` is the share of each kink that is taken out. */
void fabric_project(BastedMesh *mesh, float bending);
/* Likewise, but only bending, and only at the marked particles. */
void hinges_smooth(BastedMesh *mesh, const bool *marked, float share);
/* Closes each stitch that is pulled by up to `speed` metres, and flattens the cloth across it. It
 * yields to a pull of over `most_pull` cells. */
void stitches_project(BastedMesh *mesh, float speed, float most_pull);
/* Sets their openings, and returns the widest. */
const BastingStitch *stitches_measure(BastedMesh *mesh);
