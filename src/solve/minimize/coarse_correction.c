#include "solve/minimize/coarse_correction.h"

enum { SUM_PRODUCT, SUM_RESISTANCE };

/* The shadow's blocks are few and alike, so the system's threads just take them in turn. */
typedef struct Shading Shading;
struct Shading {
  Job job;
  void (*visit)(const Shading *shading, const Block *block, const Scratch *scratch,
                Reduction *tally);
  const System *system;
  const Evaluation *evaluation; /* when factoring */
  Yarn yarn;                    /* when turning from one to the other */
};

static void shading_visit(const Job *job, size_t number, int thread) {
  const Shading *shading = (const Shading *)job;
  const Grid *grid = &shading->system->shadow.grid;
  if (!block_is_empty(&grid->blocks[number])) {
    shading->visit(shading, &grid->blocks[number], &shading->system->scratches[thread],
                   &grid->tallies[number]);
  }
}

static void shading_sweep(Shading shading) {
  shading.job.run = shading_visit;
  team_spread(&shading.system->team, shading.system->shadow.grid.block_count, &shading.job);
}

/* A chord over curved cloth seems compressed, so its tension is left out. */
static void block_factor(const Shading *shading, const Block *block, const Scratch *scratch,
                         Reduction *tally) {
  const Kernels *kernels = &shading->system->kernels;
  Evaluation evaluation = *shading->evaluation;
  evaluation.linearise = evaluation.slack = true;
  coarse_grid_pose(block);
  kernels->force->edges(block, scratch, &evaluation);
  kernels->stiffness->orient(block, scratch);
  tally->sum[SUM_RESISTANCE] = kernels->stiffness->estimate(block, scratch, &evaluation);
  coarse_grid_collect(&shading->system->shadow, block, BUFFER_DIAGONAL, scratch->local);
  coarse_grid_collect(&shading->system->shadow, block, BUFFER_OFF_DIAGONAL, scratch->outward);
  kernels->shadow->stiffen(block, scratch->local, scratch->outward);
  kernels->line->factor(block, scratch);
}

void shading_factor(const System *system, const Evaluation *evaluation) {
  shading_sweep((Shading){.visit = block_factor, .system = system, .evaluation = evaluation});
}

static void block_load(const Shading *shading, const Block *block, const Scratch *scratch,
                       Reduction *tally) {
  (void)tally;
  const Kernels *kernels = &shading->system->kernels;
  coarse_grid_collect(&shading->system->shadow, block, BUFFER_VECTOR, scratch->gradient);
  kernels->search->resolve(block, scratch);
  kernels->line->begin(block, scratch, WEFT, false);
}

static void block_turn(const Shading *shading, const Block *block, const Scratch *scratch,
                       Reduction *tally) {
  (void)tally;
  lines_turn(shading->system->kernels.line, block, scratch, shading->yarn);
}

static void block_move(const Shading *shading, const Block *block, const Scratch *scratch,
                       Reduction *tally) {
  const Kernels *kernels = &shading->system->kernels;
  kernels->line->finish(block, scratch, WEFT);
  tally->sum[SUM_PRODUCT] = kernels->search->assemble(block);
  coarse_grid_distribute(&shading->system->shadow, block, block->work.trial);
}

double shading_solve(const System *system) {
  const Grid *grid = &system->shadow.grid;
  shading_sweep((Shading){.visit = block_load, .system = system});
  shading_sweep((Shading){.visit = block_turn, .system = system, .yarn = WEFT});
  shading_sweep((Shading){.visit = block_turn, .system = system, .yarn = WARP});
  shading_sweep((Shading){.visit = block_move, .system = system});
  double product = 0;
  for (size_t p = 0; p < grid->piece_count; p++) {
    product += grid_piece_reduction(grid, &grid->pieces[p]).sum[SUM_PRODUCT];
  }
  return COARSE_WEIGHT * product;
}

double shading_resistance(const System *system, const Piece *piece) {
  const Grid *grid = &system->shadow.grid;
  for (const Piece *shadow = grid->pieces; shadow < grid->pieces + grid->piece_count; shadow++) {
    if (shadow->original->piece == piece) {
      return grid_piece_reduction(grid, shadow).sum[SUM_RESISTANCE];
    }
  }
  return INFINITY;
}
