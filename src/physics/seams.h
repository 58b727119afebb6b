/* The forces of seams. docs/garments.md has the method. Each stitch has two springs: one closes the
 * gap between its ends, and the other keeps the cloth from kinking there. */
#pragma once

#include "grid/welds.h"
#include "physics/term.h"

enum { SPRING_GAP, SPRING_KINK, STITCH_SPRINGS };

/* Force over length, in N/m: least + growth length^2, up to `most`. */
typedef struct {
  float least, growth, most;
} SpringLaw;

/* It draws a sum of positions, whose weights add up to zero, toward zero. */
typedef struct {
  WeightedParticle particles[2 * MOST_LEAF_PARTICLES];
  size_t count;
  SpringLaw law;
} SeamSpring;

/* A spring in one step. */
typedef struct {
  Point3 sum; /* m, at offsets of zero */
  SpringLaw law;
  float most_force; /* N */
  float limit;      /* m: the longest sum that a step may end with */
} SeamRow;

typedef struct {
  SeamSpring *springs; /* [stitch_count][STITCH_SPRINGS] */
  SeamRow *rows;       /* likewise */
  float *gaps;         /* [stitch_count]: m that each may open by, the thinner side's gap */
  unsigned version;    /* of the mesh that the springs were made for */
} SeamSprings;

/* After a change to the stitches' states: joins the welds, and makes the springs to suit. */
void seams_update(Energy *energy);
/* How far, in metres, a stitch may open and still count as closed. */
float stitch_allowance(const Energy *energy, size_t stitch);
