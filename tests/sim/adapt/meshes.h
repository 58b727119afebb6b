/* Meshes that a test chooses itself, so that borders between levels fall anywhere. */
#pragma once

#include "support/run.h"

/* An override under which the mesh changes only by mesh_scramble. */
#define MANUAL_MESH "adapt={interval: 1000000, refine_angle: 90, coarsen_angle: 44}"

/* Refines the first cloth around `spots` random places, each to a random level, and lets all other
 * refinement but that at pins go. */
void mesh_scramble(Sim *sim, unsigned seed, int spots);

int levels_in_use(const Sim *sim);
Vec3 momentum_of(const Sim *sim);
