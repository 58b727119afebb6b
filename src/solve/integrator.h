/* Time integration on one block: from the state to a step's unknowns, and back. */
#ifndef DRAPE_SOLVE_INTEGRATOR_H
#define DRAPE_SOLVE_INTEGRATOR_H

#include "physics/term.h"

/* The size of a field over the particles that are free to move. */
typedef struct {
  double weighted_square; /* the sum of mass times square */
  double largest;
} FieldNorms;

typedef struct {
  /* Sets base, offset, start and the constant force from the state. */
  void (*predict)(Block *block, const Step *step);
  FieldNorms (*norms)(const Block *block, Field field);
  /* The sum of mass times the move that each particle still lacks for its inertia to balance. */
  Vec3 (*lag)(const Block *block, const Step *step);
  /* Adds to every offset, the halo's too. */
  void (*shift)(Block *block, Vec3 move);
  /* Derives velocity, last move and acceleration from the move that was solved for. */
  void (*differentiate)(Block *block, const Step *step);
  /* Makes base + offset the state's position. */
  void (*store_positions)(Block *block);

  /* Velocity Verlet: the state's acceleration from scratch->gradient; velocity from that; offset
   * from velocity. */
  void (*accelerate)(Block *block, const Scratch *scratch);
  void (*kick)(Block *block, float duration);
  void (*drift)(Block *block, float duration);
} IntegratorKernels;

ISA_DECLARE(IntegratorKernels, integrator_kernels);

#endif
