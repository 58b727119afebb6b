/* On the way down, each level solves its weft and then its warp, and restricts the force that those
 * yarns leave unbalanced. On the way up, it adds the coarser level's move, and solves warp and weft
 * again. Those solves smooth the prolongation: they take out the stretch that a bilinear move would
 * cause in curved cloth, without which coarse grids gain nothing. docs/solver.md has the rest. */
#include "solve/minimize/multigrid.h"

#include "grid/exchange/halo.h"
#include "solve/stages.h"

double multigrid_post_hessian(Multigrid *multigrid, const BlockTask *at, CgBlock *cg,
                              const Evaluation *evaluation) {
  Block *block = at->block;
  Scratch *scratch = at->scratch;
  const bool solves = block->level->number == 0;
  const double fabric = solves ? energy_hessian(at, evaluation, TERMS_NONCONTACT) : 0;
  if (multigrid->last_levels[block->piece - multigrid->coarse.mesh->pieces] == 0) {
    const double contact = energy_hessian(at, evaluation, TERMS_CONTACT);
    KERNELS(at, preconditioner)->factor(block, cg, scratch);
    return fabric + contact;
  }

  const Field stiffness = scratch->contact_stiffness;
  Evaluation apart = *evaluation;
  apart.hessian = &(Hessian){.diagonal = {stiffness.x, stiffness.y, stiffness.z}};
  field_clear(stiffness, block_slot_count(block));
  const double contact = energy_hessian(at, &apart, TERMS_CONTACT);
  KERNELS(at, transfer)->stiffness_express(block, cg, scratch);
  const StiffnessArrays arrays = stiffness_arrays(cg, scratch);
  RestrictionBuffer *buffer = coarse_grids_buffer(&multigrid->coarse, block);
  if (solves) {
    float *const *diagonal = cg->hessian.diagonal;
    KERNELS(at, transfer)->restrict_stiffness(block, &arrays, buffer);
    field_add((Field){diagonal[WARP], diagonal[WEFT], diagonal[NORMAL]}, stiffness,
              block_slot_count(block));
    KERNELS(at, preconditioner)->factor(block, cg, scratch);
  } else {
    buffer_fill(buffer, block, arrays.arrays);
    KERNELS(at, preconditioner)->mark(block, cg);
  }
  return contact;
}

CgProducts multigrid_post_gradient(const BlockTask *at, CgBlock *cg) {
  const bool solves = at->block->level->number == 0;
  const CgProducts products = KERNELS(at, vector)->load(at->block, cg, at->scratch, solves);
  if (solves) {
    KERNELS(at, preconditioner)->begin(at->block, cg, at->scratch, WEFT, false);
  }
  return products;
}

/* What the tasks of a way down or up share. */
typedef struct {
  GraphJob job;
  Multigrid *multigrid;
  const Evaluation *evaluation; /* when factoring */
} CyclePass;

static void block_factor(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  const TransferKernels *transfer = KERNELS(at, transfer);
  const StiffnessArrays arrays = stiffness_arrays(own->cg, at->scratch);
  coarse_block_collect(&pass->multigrid->coarse, at->block, arrays.arrays);
  if (own->buffer) {
    transfer->restrict_stiffness(at->block, &arrays, own->buffer);
  }
  transfer->edges_recover(at->block, own->cg, at->scratch);
  KERNELS(at, hessian)->orient(at->block, at->scratch);
  const double spurious =
      KERNELS(at, hessian)->estimate(at->block, at->scratch, pass->evaluation, &own->cg->hessian);
  transfer->stiffen(at->block, own->cg, at->scratch);
  KERNELS(at, preconditioner)->factor(at->block, own->cg, at->scratch);
  own->spurious = own->buffer ? 0 : spurious;
}

static void down_load(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  KERNELS(at, transfer)->gather_begin(at->block, own->original, own->original_cg, at->scratch);
  coarse_block_gather(&pass->multigrid->coarse, at->block, at->scratch->gradient);
  KERNELS(at, vector)->load_coarse(at->block, own->cg, at->scratch);
  KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WEFT, false);
}

static void down_weft(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  (void)pass;
  yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WEFT);
}

/* The last level has nothing to wait for, and turns back at once. */
static void down_warp(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  (void)pass;
  KERNELS(at, preconditioner)->finish(at->block, own->cg, at->scratch, WARP);
  own->product =
      KERNELS(at, vector)->residual(at->block, own->cg, own->buffer ? at->scratch : NULL);
  if (own->buffer) {
    KERNELS(at, transfer)->restrict_residual(at->block, at->scratch, own->buffer);
  } else {
    KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WEFT, true);
  }
}

static void up_prolong(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  (void)pass;
  if (own->buffer) {
    KERNELS(at, transfer)->prolong(at->block, own->cg, at->scratch, own->buffer);
    KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WARP, true);
  }
}

static void up_warp(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  (void)pass;
  if (own->buffer) {
    yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WARP);
  }
}

static void up_weft(const CyclePass *pass, const BlockTask *at, CycleBlock *own) {
  KERNELS(at, preconditioner)->finish(at->block, own->cg, at->scratch, WEFT);
  KERNELS(at, vector)->assemble(at->block, own->cg);
  if (at->block->level->number == 0) {
    halo_post(at->block, own->cg->trial, FIRST_MAILBOX);
    return;
  }
  coarse_block_scatter(&pass->multigrid->coarse, at->block, own->cg->trial);
  if (own->original) {
    KERNELS(at, transfer)->hand_back(own->cg, own->original, own->original_cg);
    halo_post(own->original, own->original_cg->trial, FIRST_MAILBOX);
  }
}

typedef void CycleVisit(const CyclePass *pass, const BlockTask *at, CycleBlock *own);

static void cycle_visit(const GraphJob *job, const Stage *stage, uint32_t item, int thread) {
  static CycleVisit *const VISITS[] = {
      [UP_PROLONG] = up_prolong,    [UP_WARP] = up_warp,     [UP_WEFT] = up_weft,
      [DOWN_FACTOR] = block_factor, [DOWN_LOAD] = down_load, [DOWN_WEFT] = down_weft,
      [DOWN_WARP] = down_warp};
  const CyclePass *pass = (const CyclePass *)job;
  Energy *energy = pass->multigrid->energy;
  CycleBlock *own = stage_block(pass->multigrid, stage, item);
  const BlockTask at = {.isa = energy->model->solver.simd,
                        .block = own->block,
                        .scratch = &energy->scratches[thread]};
  if (own->asleep && pass->multigrid->coarse.awake_only) {
    own->product = 0;
  } else {
    VISITS[stage->kind](pass, &at, own);
  }
}

Descent multigrid_descend(Multigrid *multigrid, const Evaluation *factoring) {
  multigrid->coarse.awake_only = !factoring;
  team_run(multigrid->coarse.mesh->team, &multigrid->down,
           factoring ? ALL_STAGES : ~(1U << DOWN_FACTOR),
           &(CyclePass){{cycle_visit}, multigrid, factoring}.job);
  Descent total = {0};
  const size_t *starts = multigrid->level_starts;
  for (int level = 0; level < MAX_LEVELS; level++) {
    Descent sum = {0};
    for (size_t place = starts[level]; place < starts[level + 1]; place++) {
      sum.product += multigrid->blocks[place].product;
      sum.spurious += factoring ? multigrid->blocks[place].spurious : 0;
    }
    total = (Descent){total.product + sum.product, total.spurious + sum.spurious};
  }
  return total;
}

void multigrid_ascend(Multigrid *multigrid, const Stage *stage, uint32_t item, int thread) {
  cycle_visit(&(CyclePass){.multigrid = multigrid}.job, stage, item, thread);
}
