/* What passes between the levels of the multigrid cycle. */
#pragma once

#include "grid/exchange/coarse_grid.h"
#include "solve/minimize/workspace.h"

/* A block's stiffness in N/m, in a form that can be summed. For the edges of each yarn: the tangent
 * times the spring, the spring, and the tension over the length. For the particles: the tensor of
 * contacts and pins. */
enum { EDGE_ARRAYS = 5 };

typedef struct {
  float *arrays[BUFFER_ARRAYS];
} StiffnessArrays;

static inline StiffnessArrays stiffness_arrays(CgBlock *cg, Scratch *scratch) {
  const EdgeScratch warp = scratch->edges[WARP], weft = scratch->edges[WEFT];
  const Field diagonal = scratch->diagonal, off_diagonal = scratch->off_diagonal;
  return (StiffnessArrays){
      {warp.tangent.x, warp.tangent.y, warp.tangent.z, cg->hessian.spring[WARP], warp.tension,
       weft.tangent.x, weft.tangent.y, weft.tangent.z, cg->hessian.spring[WEFT], weft.tension,
       diagonal.x, diagonal.y, diagonal.z, off_diagonal.x, off_diagonal.y, off_diagonal.z}};
}

typedef struct {
  /* In each iteration, on blocks or views. The first takes scratch->gradient, and the second adds
   * to the load. */
  void (*restrict_residual)(const Block *block, Scratch *scratch, RestrictionBuffer *buffer);
  void (*prolong)(const Block *block, CgBlock *cg, Scratch *scratch,
                  const RestrictionBuffer *buffer);
  /* Between a coarse block and the mesh's block in its place. The first, for which that may be
   * NULL, sets scratch->gradient to its gradient. The second gives it its trial. */
  void (*gather_begin)(const Block *block, const Block *original, const CgBlock *own,
                       Scratch *scratch);
  void (*hand_back)(const CgBlock *cg, const Block *original, CgBlock *own);

  /* When the Hessian is renewed. On the mesh, turns the measured edges and the scratch's contact
   * stiffness into StiffnessArrays. */
  void (*stiffness_express)(const Block *block, const CgBlock *cg, Scratch *scratch);
  void (*restrict_stiffness)(const Block *block, const StiffnessArrays *stiffness,
                             RestrictionBuffer *buffer);
  /* On a coarse grid, turns those back into measured edges; and adds the tensor to the Hessian. */
  void (*edges_recover)(const Block *block, CgBlock *cg, Scratch *scratch);
  void (*stiffen)(const Block *block, CgBlock *cg, const Scratch *scratch);
} TransferKernels;

ISA_DECLARE(TransferKernels, transfer_kernels);
