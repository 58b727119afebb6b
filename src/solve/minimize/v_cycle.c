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

/* One sweep over the blocks of a level. */
typedef struct CyclePass CyclePass;
typedef double CycleVisit(const CyclePass *pass, const BlockTask *at, const CycleBlock *own);
struct CyclePass {
  Multigrid *multigrid;
  CycleVisit *visit;
  const Evaluation *evaluation; /* when factoring */
};

static void cycle_visit(const CyclePass *pass, size_t place, int thread) {
  Energy *energy = pass->multigrid->energy;
  CycleBlock *own = &pass->multigrid->blocks[place];
  const BlockTask at = {.isa = energy->model->solver.simd,
                        .block = own->block,
                        .scratch = &energy->scratches[thread]};
  own->sum = own->asleep && pass->multigrid->coarse.awake_only ? 0 : pass->visit(pass, &at, own);
}

typedef struct {
  Job job;
  const CyclePass *pass;
  size_t first;
} CycleJob;

static void listed_visit(const Job *job, size_t item, int thread) {
  const CycleJob *own = (const CycleJob *)job;
  cycle_visit(own->pass, own->first + item, thread);
}

static void mesh_visit(const Job *job, size_t item, int thread) {
  const CyclePass *pass = ((const CycleJob *)job)->pass;
  cycle_visit(pass, pass->multigrid->places[item], thread);
}

/* Where level 0 is the whole mesh, each block stays with the thread that has it in its cache. */
static double level_sweep(const CyclePass *pass, int level) {
  const size_t *starts = &pass->multigrid->level_starts[level];
  Team *team = pass->multigrid->energy->state->grid.team;
  if (level == 0 && starts[1] == team->items.queued) {
    team_run(team, &(CycleJob){{mesh_visit}, pass, 0}.job);
  } else {
    team_run_weighted(team, pass->multigrid->loads + starts[0], starts[1] - starts[0],
                      &(CycleJob){{listed_visit}, pass, starts[0]}.job);
  }
  double total = 0;
  for (size_t place = starts[0]; place < starts[1]; place++) {
    total += pass->multigrid->blocks[place].sum;
  }
  return total;
}

static double block_factor(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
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
  return own->buffer ? 0 : spurious;
}

double multigrid_factor(Multigrid *multigrid, const Evaluation *evaluation) {
  double spurious = 0;
  for (int level = 1; level < MAX_LEVELS; level++) {
    spurious += level_sweep(&(CyclePass){multigrid, block_factor, evaluation}, level);
  }
  return spurious;
}

static double down_load(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  KERNELS(at, transfer)->gather_begin(at->block, own->original, own->original_cg, at->scratch);
  coarse_block_gather(&pass->multigrid->coarse, at->block, at->scratch->gradient);
  KERNELS(at, vector)->load_coarse(at->block, own->cg, at->scratch);
  KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WEFT, false);
  return 0;
}

static double down_weft(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  (void)pass;
  yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WEFT);
  return 0;
}

/* The last level has nothing to wait for, and turns back at once. */
static double down_warp(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  (void)pass;
  KERNELS(at, preconditioner)->finish(at->block, own->cg, at->scratch, WARP);
  const double product =
      KERNELS(at, vector)->residual(at->block, own->cg, own->buffer ? at->scratch : NULL);
  if (own->buffer) {
    KERNELS(at, transfer)->restrict_residual(at->block, at->scratch, own->buffer);
  } else {
    KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WEFT, true);
  }
  return product;
}

double multigrid_descend(Multigrid *multigrid) {
  double product = 0;
  for (int level = 0; level < MAX_LEVELS; level++) {
    if (level > 0) {
      level_sweep(&(CyclePass){multigrid, down_load, NULL}, level);
    }
    level_sweep(&(CyclePass){multigrid, down_weft, NULL}, level);
    product += level_sweep(&(CyclePass){multigrid, down_warp, NULL}, level);
  }
  return product;
}

static double up_prolong(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  (void)pass;
  if (own->buffer) {
    KERNELS(at, transfer)->prolong(at->block, own->cg, at->scratch, own->buffer);
    KERNELS(at, preconditioner)->begin(at->block, own->cg, at->scratch, WARP, true);
  }
  return 0;
}

static double up_warp(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  (void)pass;
  if (own->buffer) {
    yarns_switch(KERNELS(at, preconditioner), at->block, own->cg, at->scratch, WARP);
  }
  return 0;
}

static double up_weft(const CyclePass *pass, const BlockTask *at, const CycleBlock *own) {
  KERNELS(at, preconditioner)->finish(at->block, own->cg, at->scratch, WEFT);
  KERNELS(at, vector)->assemble(at->block, own->cg);
  if (at->block->level->number == 0) {
    halo_post(at->block, own->cg->trial, FIRST_MAILBOX);
    return 0;
  }
  coarse_block_scatter(&pass->multigrid->coarse, at->block, own->cg->trial);
  if (own->original) {
    KERNELS(at, transfer)->hand_back(own->cg, own->original, own->original_cg);
    halo_post(own->original, own->original_cg->trial, FIRST_MAILBOX);
  }
  return 0;
}

void multigrid_ascend(Multigrid *multigrid) {
  const size_t *starts = multigrid->level_starts;
  for (int level = MAX_LEVELS - 1; level >= 0; level--) {
    if (starts[level + 1] < starts[MAX_LEVELS]) { /* there is a coarser level */
      level_sweep(&(CyclePass){multigrid, up_prolong, NULL}, level);
      level_sweep(&(CyclePass){multigrid, up_warp, NULL}, level);
    }
    level_sweep(&(CyclePass){multigrid, up_weft, NULL}, level);
  }
}
