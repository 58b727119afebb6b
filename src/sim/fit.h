/* How a garment fits. docs/garments.md has the methods. */
#pragma once

#include "model/obstacle.h"
#include "sim/surface.h"

/* Sets each vertex's ease and pressure. */
bool surface_measure_fit(Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                         Error *error);

/* The lowest of a garment's free edges. */
typedef struct {
  double mean, lowest, highest; /* m: its z */
  double girth;                 /* m: its length */
  int folds;
} Hem;

bool surface_measure_hem(const Surface *surface, Hem *hem, Error *error);
