/* The solvers' own kernels, and the set of all kernels for one instruction set. */
#ifndef DRAPE_SOLVE_KERNELS_H
#define DRAPE_SOLVE_KERNELS_H

#include "grid/exchange/coarse_grid.h"
#include "physics/air.h"
#include "physics/contact/solid_contacts.h"
#include "physics/energy.h"
#include "solve/xpbd/workspace.h"

/* The coefficients of one step of the second-order backward difference formula (BDF2):
 *   move     = carry last_move + lead velocity_new
 *   velocity_new = velocity + carry last_velocity_change + lead acceleration_new */
typedef struct {
  double time, duration; /* s */
  float carry;
  float lead;          /* s */
  float last_duration; /* s */
  float inertia;       /* 1/s2; 0 for a solver that integrates the forces itself */
  float trend;         /* how much of the last acceleration the prediction assumes */
  float brake;         /* 1/s: drag that is not physical, to reach rest sooner */
  Vec3 gravity;
} Step;

/* The size of a field over the particles that are free to move. */
typedef struct {
  double weighted_square; /* the sum of mass times square */
  double largest;
} FieldNorms;

typedef struct {
  /* Sets base, offset, start and push from the state. */
  void (*predict)(const Block *block, const Step *step);
  FieldNorms (*gauge)(const Block *block, Field field);
  /* The sum of mass times the move that each particle still lacks for its inertia to balance. */
  Vec3 (*lag)(const Block *block, const Step *step);
  /* Adds to every offset, the halo's too. */
  void (*shift)(const Block *block, Vec3 move);
  /* Derives velocity, last move and acceleration from the move that was solved for. */
  void (*differentiate)(const Block *block, const Step *step);
  /* Makes base + offset the state's position. */
  void (*arrive)(const Block *block);
  /* Explicit integration: the state's acceleration from scratch->gradient; velocity from that;
   * offset from velocity. */
  void (*accelerate)(const Block *block, const Scratch *scratch);
  void (*kick)(const Block *block, float duration);
  void (*drift)(const Block *block, float duration);
} MotionKernels;

/* One update of the conjugate gradient's vectors, in this order:
 *   descent = (1 - blend) descent + blend trial;  offset += back search;
 *   search = keep search - fresh descent;         offset += forward search */
typedef struct {
  float blend, back, keep, fresh, forward;
} Update;

/* Products of the gradient at the trial point, in J. */
typedef struct {
  double with_search, with_descent;
} Products;

typedef struct {
  void (*update)(const Block *block, const Update *update);
  /* Keeps scratch->gradient for the preconditioner, and gives its first two products. */
  Products (*resolve)(const Block *block, const Scratch *scratch);
  /* From the forces of both yarns, makes work.trial. Returns its product with the gradient. */
  double (*assemble)(const Block *block);
} SearchKernels;

/* A solve is `begin` on every block, and then `finish` on every block. */
typedef struct {
  /* Factors the diagonals and the springs. */
  void (*factor)(const Block *block, const Scratch *scratch);
  /* With `relieved`, the other yarn's forces are first taken off the gradient. */
  void (*begin)(const Block *block, const Scratch *scratch, Yarn yarn, bool relieved);
  void (*finish)(const Block *block, const Scratch *scratch, Yarn yarn);
} LineKernels;

/* Finishes with one yarn, and begins with the other. */
static inline void lines_turn(const LineKernels *line, const Block *block, const Scratch *scratch,
                              Yarn solved) {
  line->finish(block, scratch, solved);
  line->begin(block, scratch, yarn_other(solved), true);
}

typedef struct {
  /* Notes the diagonals in the scratch, before contacts add to them. */
  void (*mark)(const Block *block, const Scratch *scratch);
  /* Gives the swatch what has been added since, and the other stiffness that the shadow cannot
   * know of. Returns what the latter adds to the shadow's resistance. */
  double (*weigh)(const Block *block, const Scratch *scratch, const RestrictionBuffer *buffer);
  /* Gives the swatch scratch->gradient. */
  void (*lower)(const Block *block, const Scratch *scratch, const RestrictionBuffer *buffer);
  /* Adds a multiple of the swatch's move to work.trial. */
  void (*raise)(const Block *block, const RestrictionBuffer *buffer, float scale);
  /* For a block of the shadow: adds the collected stiffness to the diagonals. */
  void (*stiffen)(const Block *block, Field straight, Field mixed);
} CoarseTransferKernels;

ISA_DECLARE(CoarseTransferKernels, coarse_transfer_kernels);
ISA_DECLARE(LineKernels, line_kernels);
ISA_DECLARE(MotionKernels, motion_kernels);
ISA_DECLARE(SearchKernels, search_kernels);

typedef struct {
  const ForceKernels *force;
  const StiffnessKernels *stiffness;
  const BendingFrictionKernels *swivel;
  const AirKernels *air;
  const ParticleSearchKernels *particle_search;
  const ElementSearchKernels *span;
  const SolidForceKernels *press;
  const MotionKernels *motion;
  const SearchKernels *search;
  const LineKernels *line;
  const CoarseTransferKernels *shadow;
  const StretchKernels *stretch;
  const SubstepKernels *substep;
  const XpbdContactKernels *rebound;
} Kernels;

static inline Kernels kernels_for(Isa isa) {
  return (Kernels){ISA_SELECT(force_kernels, isa),
                   ISA_SELECT(stiffness_kernels, isa),
                   ISA_SELECT(bending_friction_kernels, isa),
                   ISA_SELECT(air_kernels, isa),
                   ISA_SELECT(particle_search_kernels, isa),
                   ISA_SELECT(element_search_kernels, isa),
                   ISA_SELECT(solid_force_kernels, isa),
                   ISA_SELECT(motion_kernels, isa),
                   ISA_SELECT(search_kernels, isa),
                   ISA_SELECT(line_kernels, isa),
                   ISA_SELECT(coarse_transfer_kernels, isa),
                   ISA_SELECT(stretch_kernels, isa),
                   ISA_SELECT(substep_kernels, isa),
                   ISA_SELECT(xpbd_contact_kernels, isa)};
}

#endif
