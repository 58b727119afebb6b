/* A mesh as a garment: its UV islands are the pattern pieces, its shape their arrangement, and the
 * edges that islands share in space the seams. */
#pragma once

#include "model/pattern/arrangement.h"
#include "model/polygons.h"

typedef struct {
  Pattern pattern; /* scaled to have the area that it has in space */
  Arrangement arrangement;
  double distortion; /* the root mean square strain from the one to the other */
  int line;          /* of its first face */
} Island;

typedef struct {
  LIST(Island) islands;
  Seams seams; /* their pieces are islands */
} Garment;

/* `scale` is the length of the file's unit. Free the garment even after a failure. */
bool garment_unfold(Garment *garment, const Polygons *polygons, double scale, size_t most_islands,
                    const char *path, Error *error);
void garment_free(Garment *garment);
