/* The coarse correction: the preconditioner's yarn solves, on an adapted mesh's coarse grid. Its
 * move is added to that of the mesh's own yarns, as in two-level additive Schwarz. docs/solver.md
 * has the reasons for it. A second, coarser grid gains nothing more. */
#include "solve/minimize/minimize.h"

enum { LAST_PASS = 3 };

bool coarse_correction_fit(CoarseCorrection *correction, const Grid *mesh, Error *error) {
  CoarseGrid *coarse = &correction->coarse;
  if (!coarse_grid_fits(coarse, mesh)) {
    coarse_correction_free(correction);
    if (!coarse_grid_fits(coarse, mesh) && /* or none is wanted any more */
        !(coarse_grid_build(coarse, mesh, error) &&
          cg_workspace_init(&correction->cg, &coarse->grid, error))) {
      coarse_correction_free(correction);
      return false;
    }
  }
  coarse_grid_follow(coarse);
  return true;
}

void coarse_correction_free(CoarseCorrection *correction) {
  cg_workspace_free(&correction->cg);
  coarse_grid_free(&correction->coarse);
}

/* The coarse blocks are few and alike, so the threads just take them in turn. */
typedef struct CoarseJob CoarseJob;
struct CoarseJob {
  Job job;
  double (*visit)(const CoarseJob *job, const BlockTask *at, CgBlock *cg);
  CoarseCorrection *correction;
  Energy *energy;
  Evaluation evaluation; /* when factoring */
  int pass;              /* when solving */
};

static void coarse_visit(const Job *job, size_t number, int thread) {
  const CoarseJob *own = (const CoarseJob *)job;
  Grid *grid = &own->correction->coarse.grid;
  const BlockTask at = {.isa = own->energy->model->solver.simd,
                        .number = number,
                        .block = &grid->blocks[number],
                        .scratch = &own->energy->scratches[thread]};
  if (!block_is_empty(at.block)) {
    grid->reductions[number].sum[0] = own->visit(own, &at, &own->correction->cg.blocks[number]);
  }
}

static void coarse_sweep(const CoarseJob *job) {
  team_parallel_for(job->energy->state->grid.team, job->correction->coarse.grid.block_count,
                    &job->job);
}

/* A chord over curved cloth seems compressed, so its tension is left out. */
static double block_factor(const CoarseJob *job, const BlockTask *at, CgBlock *cg) {
  CoarseGrid *coarse = &job->correction->coarse;
  Scratch *scratch = at->scratch;
  Evaluation evaluation = job->evaluation;
  evaluation.without_tension = true;
  evaluation.hessian = &cg->hessian;
  workspace_clear(&job->correction->cg.memory, at->block);
  coarse_grid_inject(at->block);
  edges_measure(at, &evaluation);
  KERNELS(at, hessian)->orient(at->block, scratch);
  const double spurious =
      KERNELS(at, hessian)->estimate(at->block, scratch, &evaluation, &cg->hessian);
  coarse_grid_collect(coarse, at->block, BUFFER_DIAGONAL, scratch->diagonal);
  coarse_grid_collect(coarse, at->block, BUFFER_OFF_DIAGONAL, scratch->off_diagonal);
  KERNELS(at, coarse_transfer)->stiffen(at->block, cg, scratch->diagonal, scratch->off_diagonal);
  KERNELS(at, preconditioner)->factor(at->block, cg, scratch);
  return spurious;
}

void coarse_correction_factor(CoarseCorrection *correction, Energy *energy,
                              const Evaluation *evaluation) {
  coarse_sweep(
      &(CoarseJob){{coarse_visit}, block_factor, correction, energy, .evaluation = *evaluation});
}

/* One of the four sweeps of a solve: along weft, warp and weft, and then to the moves. */
static double block_solve(const CoarseJob *job, const BlockTask *at, CgBlock *cg) {
  const PreconditionerKernels *yarns = KERNELS(at, preconditioner);
  if (job->pass == 0) {
    coarse_grid_collect(&job->correction->coarse, at->block, BUFFER_VECTOR, at->scratch->gradient);
    KERNELS(at, vector)->load(at->block, cg, at->scratch);
    yarns->begin(at->block, cg, at->scratch, WEFT, false);
    return 0;
  }
  if (job->pass < LAST_PASS) {
    yarns_switch(yarns, at->block, cg, at->scratch, job->pass == 1 ? WEFT : WARP);
    return 0;
  }
  yarns->finish(at->block, cg, at->scratch, WEFT);
  const double product = KERNELS(at, vector)->assemble(at->block, cg);
  coarse_grid_distribute(&job->correction->coarse, at->block, cg->trial);
  return product;
}

double coarse_correction_solve(CoarseCorrection *correction, Energy *energy) {
  const Grid *grid = &correction->coarse.grid;
  for (int pass = 0; pass <= LAST_PASS; pass++) {
    coarse_sweep(&(CoarseJob){{coarse_visit}, block_solve, correction, energy, .pass = pass});
  }
  double product = 0;
  for (size_t p = 0; p < grid->piece_count; p++) {
    product += grid_piece_reduction(grid, &grid->pieces[p]).sum[0];
  }
  return COARSE_WEIGHT * product;
}

double coarse_correction_spurious(const CoarseCorrection *correction, const Piece *piece) {
  const Grid *grid = &correction->coarse.grid;
  for (const Piece *coarse = grid->pieces; coarse < grid->pieces + grid->piece_count; coarse++) {
    if (coarse->original->piece == piece) {
      return grid_piece_reduction(grid, coarse).sum[0];
    }
  }
  return INFINITY;
}
