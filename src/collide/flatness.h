/* The quickest test of all: a cloth that is nearly flat as a whole cannot touch itself. */
#ifndef DRAPE_COLLIDE_FLATNESS_H
#define DRAPE_COLLIDE_FLATNESS_H

#include "collide/bounds.h"
#include "grid/block.h"
#include "parallel/isa.h"

typedef struct {
  /* Of the block's edges, at base + offset. It needs the halo's. */
  TangentBounds (*measure)(const Block *block);
} FlatnessKernels;

ISA_DECLARE(FlatnessKernels, flatness_kernels);

#endif
