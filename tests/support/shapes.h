/* Shapes to hold a cloth in, as arrays over all sites of its grid, row after row. They last until
 * the test ends, and their randomness is the same on every machine. */
#pragma once

#include "support/run.h"

typedef struct {
  double stretch[YARN_COUNT]; /* strain */
  double shear;               /* rad by which the weft leans toward the warp */
  double pleat[YARN_COUNT];   /* rad by which a yarn turns at each particle, up and down by turns */
  double noise;               /* the most that each coordinate is off, in the lesser spacing */
  unsigned seed;
} Crumple;

const Outline *outline_of(const Sim *sim);
size_t site_count(const Sim *sim);

Vec3 *shape_crumpled(const Sim *sim, Crumple crumple);
/* Turned about all three axes, and moved by some metres. */
Vec3 *shape_displaced(const Sim *sim, const Vec3 *shape);
/* Every coordinate is between -1 and 1. */
Vec3 *vectors_random(const Sim *sim, unsigned seed);

double vectors_dot(const Sim *sim, const Vec3 *a, const Vec3 *b);
double vectors_longest(const Sim *sim, const Vec3 *vectors);
/* The longest difference, as a share of the longest expected vector. */
double vectors_error(const Sim *sim, const Vec3 *actual, const Vec3 *expected);

/* An override that selects an instruction set. */
const char *isa_setting(Isa isa);
