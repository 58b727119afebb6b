/* Surfaces kept on disk until the run ends, so that all their pictures can share one camera. */
#ifndef DRAPE_OUTPUT_REEL_H
#define DRAPE_OUTPUT_REEL_H

#include <stdio.h>

#include "sim/surface.h"

typedef struct {
  FILE *file; /* has no name, so it goes when the process does */
  const char *folder;
} Reel;

bool reel_open(Reel *reel, const char *folder, Error *error);
void reel_close(Reel *reel);

bool reel_append(const Reel *reel, const Surface *surface, Error *error);
bool reel_rewind(const Reel *reel, Error *error);
/* The caller frees the surface. Its sheets' names still point into the scene. */
bool reel_next(const Reel *reel, Surface *surface, Error *error);

#endif
