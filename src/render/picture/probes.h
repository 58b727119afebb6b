/* Shadows are soft, so they are measured only at a grid of probes over the picture, and spread from
 * there to nearby points of the same surface. */
#ifndef DRAPE_RENDER_PICTURE_PROBES_H
#define DRAPE_RENDER_PICTURE_PROBES_H

#include "render/picture/shadow.h"

typedef struct {
  int columns, rows;
  double spacing;   /* pixels */
  double tolerance; /* how far out of a surface's plane a probe may lie, and still speak for it */
  Probe *probes;    /* [rows][columns] */
} ProbeGrid;

/* Places the probes and measures their shadows. The grid must be destroyed even if this fails. */
bool probes_create(ProbeGrid *grid, const Stage *stage, Error *error);
void probes_destroy(ProbeGrid *grid);
Exposure probes_exposure(const ProbeGrid *grid, const Hit *hit);

#endif
