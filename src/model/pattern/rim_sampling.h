/* The rim: a piece's boundary, resampled at points about a cell apart. Both sides of a seam have a
 * point for each stitch. */
#pragma once

#include "model/pattern/pattern.h"

typedef struct {
  Flat at;       /* m from the grid's first corner */
  uint32_t next; /* with the cloth on the left */
  bool sewn;     /* the way to the next is part of a seam */
} RimPoint;

typedef LIST(RimPoint) Rim;

/* A piece about to be cut. */
typedef struct {
  const Pattern *pattern; /* NULL if its outline is not free */
  const Outline *outline;
  bool drafted; /* by a program, which may leave edges far shorter than a cell */
  Rim rim;
} UncutPiece;

/* Samples the rims of all pieces, and lists the stitches. Seams must not overlap. False if memory
 * ran out. */
bool rims_sample(UncutPiece *pieces, size_t count, const Seams *seams, Stitches *stitches);
