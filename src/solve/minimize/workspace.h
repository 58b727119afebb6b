/* What the minimiser keeps for each block during a step, and its kernels. */
#pragma once

#include "grid/exchange/coarse_grid.h"
#include "grid/workspace.h"
#include "physics/term.h"

/* One tridiagonal system for each yarn of one direction. Its unknowns are the edges' forces. */
typedef struct {
  float *spring, *sag; /* the Hessian's */
  float *link;         /* L of the factors L D L': to the yarn's previous edge */
  float *stiffness; /* N/m: the inverse of D; 0 for an edge that is not solved for in this block */
  float *force;     /* N: the solution; before that, the right-hand side */
} YarnSystem;

/* The vectors of the conjugate gradient (CG), and its preconditioner. */
typedef struct {
  Field search;         /* m: the direction of the line search */
  Field preconditioned; /* m: the preconditioned gradient at the iterate... */
  Field trial;          /* ...and at the trial point */
  Field load;           /* N: the gradient at the trial point, in the particles' frames */
  Hessian hessian;
  /* m/N: the inverse of the Hessian's diagonal, in its place; 0 where this block moves nothing. */
  float *compliance[DIRECTIONS];
  YarnSystem systems[YARN_COUNT];
} CgBlock;

enum { CG_ARRAYS = 4 * 3 + DIRECTIONS + YARN_COUNT * sizeof(YarnSystem) / sizeof(float *) };

typedef struct {
  Workspace memory;
  CgBlock *blocks; /* [grid.block_count] */
  Field *trials;   /* likewise: theirs, as hanging_interpolate takes them */
} CgWorkspace;

/* Free it even after a failure. */
bool cg_workspace_init(CgWorkspace *workspace, Grid *grid, Error *error);
void cg_workspace_free(CgWorkspace *workspace);

/* One update of the vectors, in this order:
 *   preconditioned = (1 - blend) preconditioned + blend trial;  offset += back search;
 *   search = keep search - fresh preconditioned;                offset += forward search
 * So `keep` is the method's beta, and `forward` the step length to the next trial point. */
typedef struct {
  float blend, back, keep, fresh, forward;
} CgUpdate;

/* Dot products of the gradient at the trial point, in J. */
typedef struct {
  double with_search, with_preconditioned;
} CgProducts;

typedef struct {
  void (*update)(Block *block, CgBlock *cg, const CgUpdate *update);
  /* Sets the load from scratch->gradient. */
  CgProducts (*load)(const Block *block, CgBlock *cg, const Scratch *scratch);
  /* From the forces of both yarns, sets the trial. Returns its dot product with the gradient. */
  double (*assemble)(const Block *block, CgBlock *cg);
} VectorKernels;

/* A solve along one yarn direction is `begin` on every block, and then `finish` on each. */
typedef struct {
  void (*factor)(Block *block, CgBlock *cg, Scratch *scratch);
  /* With `subtract_other`, the other yarn's forces are first taken off the gradient. */
  void (*begin)(Block *block, CgBlock *cg, Scratch *scratch, Yarn yarn, bool subtract_other);
  void (*finish)(const Block *block, CgBlock *cg, Scratch *scratch, Yarn yarn);
} PreconditionerKernels;

/* Finishes with one yarn direction, and begins with the other. */
static inline void yarns_switch(const PreconditionerKernels *kernels, Block *block, CgBlock *cg,
                                Scratch *scratch, Yarn solved) {
  kernels->finish(block, cg, scratch, solved);
  kernels->begin(block, cg, scratch, yarn_other(solved), true);
}

typedef struct {
  /* Notes the Hessian's diagonals in the scratch, before contacts add to them. */
  void (*save_diagonals)(const Block *block, const CgBlock *cg, Scratch *scratch);
  /* Restricts what has been added since, and the other stiffness that the coarse grid lacks.
   * Returns what the latter adds to the coarse grid's spurious stiffness. */
  double (*restrict_hessian)(const Block *block, const CgBlock *cg, Scratch *scratch,
                             RestrictionBuffer *buffer);
  void (*restrict_gradient)(const Block *block, const Scratch *scratch, RestrictionBuffer *buffer);
  /* Adds a multiple of the buffer's move to the trial. */
  void (*prolong)(const Block *block, CgBlock *cg, const RestrictionBuffer *buffer, float scale);
  /* For a block of the coarse grid: adds the collected stiffness to the diagonals. */
  void (*stiffen)(const Block *block, CgBlock *cg, Field diagonal_terms, Field off_diagonal);
} CoarseTransferKernels;

ISA_DECLARE(CoarseTransferKernels, coarse_transfer_kernels);
ISA_DECLARE(PreconditionerKernels, preconditioner_kernels);
ISA_DECLARE(VectorKernels, vector_kernels);
