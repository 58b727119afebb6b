/* What the minimiser keeps for each block during a step, and its kernels. */
#pragma once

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
  Field preconditioned; /* m: the preconditioned gradient at the iterate */
  union {
    Field load;  /* N: the gradient at the trial point; in the particles' frames, to be solved... */
    Field trial; /* ...and then, in m, that gradient preconditioned */
  };
  Hessian hessian;
  /* m/N: the inverse of the Hessian's diagonal, in its place; 0 where this block moves nothing.
   * A hanging node has next to none, so that it moves with the coarser level alone. */
  float *compliance[DIRECTIONS];
  YarnSystem systems[YARN_COUNT];
  int weft_turn; /* of the solve that has been begun; see YarnEnds. The warp needs only one */
  /* J: the block's part in the dot products of the gradient at the trial point. */
  StripSums with_search, with_preconditioned, with_trial;
} CgBlock;

enum { CG_ARRAYS = 3 * 3 + DIRECTIONS + YARN_COUNT * sizeof(YarnSystem) / sizeof(float *) };

typedef struct {
  Workspace memory;
  CgBlock *blocks; /* [grid.block_count] */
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

typedef struct {
  void (*update)(Block *block, CgBlock *cg, const CgUpdate *update);
  /* Each sets the load from scratch->gradient. The first leaves it as it is unless `in_frames`, and
   * takes its products with the search and the preconditioned gradient. */
  void (*load)(const Block *block, CgBlock *cg, const Scratch *scratch, bool in_frames);
  void (*load_coarse)(const Block *block, CgBlock *cg, const Scratch *scratch);
  /* After the weft and then the warp have been solved: takes the product with the trial. With a
   * scratch, sets its gradient to what is left unbalanced. */
  void (*residual)(const Block *block, CgBlock *cg, Scratch *scratch);
  /* From the load and the forces of both yarns, sets the trial. */
  void (*assemble)(const Block *block, CgBlock *cg);
} VectorKernels;

/* A solve along one yarn direction is `begin` on every block, and then `finish` on each. For the
 * warp, the block may be a view. */
typedef struct {
  void (*factor)(Block *block, CgBlock *cg, Scratch *scratch);
  /* For a block whose yarns a coarse grid solves: only marks what it moves, by the compliance. */
  void (*mark)(const Block *block, CgBlock *cg);
  /* With `subtract_other`, the other yarn's forces are first taken off the gradient. */
  void (*begin)(Block *block, CgBlock *cg, Scratch *scratch, Yarn yarn, bool subtract_other);
  void (*finish)(const Block *block, CgBlock *cg, Scratch *scratch, Yarn yarn);
} PreconditionerKernels;

ISA_DECLARE(PreconditionerKernels, preconditioner_kernels);
ISA_DECLARE(VectorKernels, vector_kernels);
