/* Runs with self-collision, looked at frame by frame with the tests' own checker. */
#pragma once

#include "support/run.h"

static const double COTTON_THICKNESS = 5e-4; /* m */

/* The worst of each over the looks. */
typedef struct {
  size_t crossings;
  double sheet_gap, mesh_gap; /* m, up to a centimetre */
  double gain;                /* J of kinetic and potential energy */
} Watch;

Watch look_at(const Sim *sim);
/* Advances to `time` in equal parts, and looks after each. */
Watch watch_until(Sim *sim, double time, int looks);

/* The root mean square, in m/s. */
double speed_of(Sim *sim);
/* The mean of a cloth's vertices. */
Vec3 middle_of(const Sim *sim, size_t cloth);

/* These write a mesh beside the scene: a square of two triangles, and a cube, each of side 1. */
void square_write(void);
void cube_write(void);
