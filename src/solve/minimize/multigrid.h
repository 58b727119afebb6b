/* The preconditioner: one multigrid V-cycle, with yarn solves on every level. */
#pragma once

#include "physics/energy.h"
#include "solve/minimize/transfer.h"

/* A block whose yarns are solved: one of the mesh's on level 0, and above that a coarse grid's. */
typedef struct {
  Block *block;
  CgBlock *cg;
  RestrictionBuffer *buffer; /* NULL on the last level of its piece's cycle */
  Block *original;           /* the mesh's block in a coarse block's place; or NULL... */
  CgBlock *original_cg;      /* ...and its vectors */
  double sum;                /* from the last pass */
  bool asleep;
} CycleBlock;

/* All zeros is a valid start. It must then stay where it is. */
typedef struct {
  CoarseGrids coarse;
  CgWorkspace cg;     /* of the coarse grids */
  int *last_levels;   /* [piece_count]: of each piece's cycle in this step */
  CycleBlock *blocks; /* those in the cycle, level by level */
  size_t *loads;      /* before each of those, and after the last: the sum of their costs */
  size_t level_starts[MAX_LEVELS + 1];
  size_t *places; /* [mesh's block_count]: of level 0's blocks among those */
  Energy *energy;
} Multigrid;

/* Before each step. Free it even after a failure. */
bool multigrid_prepare(Multigrid *multigrid, Energy *energy, Error *error);
void multigrid_release(Multigrid *multigrid);
void multigrid_free(Multigrid *multigrid);

/* How many times as stiff as its inertia a level's shear or bending is, at the shortest wave. */
double stiffness_ratio(const Level *level, const Step *step);
/* Before each solve: chooses the levels that are worth their cost. */
void multigrid_plan(Multigrid *multigrid, CgWorkspace *mesh_cg, const Step *step);

/* On each block of the mesh, with its gradient in the scratch. The first renews the Hessian, and
 * returns the spurious stiffness that it has by itself in the cycle; see Term.hessian. */
double multigrid_post_hessian(Multigrid *multigrid, const BlockTask *at, CgBlock *cg,
                              const Evaluation *evaluation);
CgProducts multigrid_post_gradient(const BlockTask *at, CgBlock *cg);

/* After the Hessian has been posted. Returns the spurious stiffness that the coarse grids add. */
double multigrid_factor(Multigrid *multigrid, const Evaluation *evaluation);
/* The cycle's way down, which finds the dot product of the gradient with the trial, in J... */
double multigrid_descend(Multigrid *multigrid);
/* ...and its way up, which finds the trial itself, and posts its halo. */
void multigrid_ascend(Multigrid *multigrid);
