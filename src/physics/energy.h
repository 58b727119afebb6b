/* The cloth's own energy on one block: motion and gravity, stretch, shear, bending and twist. */
#ifndef DRAPE_PHYSICS_ENERGY_H
#define DRAPE_PHYSICS_ENERGY_H

#include "grid/scratch.h"
#include "parallel/isa.h"

typedef struct {
  float inertia;  /* 1/s2: a particle's gradient has mass inertia offset - push */
  float rate;     /* 1/s: one over the time since the history was written */
  bool remember;  /* write the history */
  bool linearise; /* set the lines' springs */
  bool slack;     /* leave the edges' tension out of the gradient */
} Evaluation;

typedef struct {
  /* Measures the edges at base + offset, into the scratch. When it remembers, it returns
   * the largest strain by size. */
  float (*edges)(const Block *block, const Scratch *scratch, const Evaluation *evaluation);
  /* Then sums all elements into scratch->gradient, which is valid at owned particles. */
  void (*gradient)(const Block *block, const Scratch *scratch, const Evaluation *evaluation);
} ForceKernels;

typedef struct {
  /* From the measured edges, sets the frames. The normals stay for the whole step. */
  void (*orient)(const Block *block, const Scratch *scratch);
  /* From the linearised edges, sets the sags and the diagonals. Returns the stiffness,
   * in N/m, with which those resist a uniform move of the block, though only inertia really does.
   */
  double (*estimate)(const Block *block, const Scratch *scratch, const Evaluation *evaluation);
  /* Once the diagonals are complete, sets the stiffness that ghosts hand back. Returns what
   * that adds to the resistance. */
  double (*burden)(const Block *block, const Scratch *scratch, const Evaluation *evaluation);
} StiffnessKernels;

typedef struct {
  /* From the measured edges and the frames, adds to the push what fixing the normals leaves out. */
  void (*push)(const Block *block, const Scratch *scratch);
} BendingFrictionKernels;

ISA_DECLARE(BendingFrictionKernels, bending_friction_kernels);
ISA_DECLARE(ForceKernels, force_kernels);
ISA_DECLARE(StiffnessKernels, stiffness_kernels);

#endif
