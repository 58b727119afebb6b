/* The drag of still or moving air. */
#pragma once

#include "grid/block.h"
#include "parallel/isa.h"

#define AIR_DENSITY 1.2 /* kg/m3 */

typedef struct {
  /* Adds the drag at the start of a step of `duration` seconds to the constant force, and returns
   * its sum in N. Needs the block's frames. */
  Vec3 (*add_force)(Block *block, double drag, Vec3 wind, double duration);
} AirKernels;

ISA_DECLARE(AirKernels, air_kernels);
