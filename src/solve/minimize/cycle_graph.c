/* What each task of an iteration needs of others. A block waits only for those along its yarns,
 * round its halo and on the levels next to it, so all threads meet just twice: for the line search,
 * and for the new direction. */
#include "grid/exchange/yarn_ends.h"
#include "solve/minimize/multigrid.h"

/* The arrays that each stage reads, and those that it writes, for the model of memory traffic. */
static const int STAGE_ARRAYS[] = {[UP_PROLONG] = 27, [UP_WARP] = 15,        [UP_WEFT] = 26,
                                   [TRIAL_POST] = 21, [TRIAL_EVALUATE] = 62, [DOWN_FACTOR] = 48,
                                   [DOWN_LOAD] = 24,  [DOWN_WEFT] = 15,      [DOWN_WARP] = 25};

typedef struct {
  Multigrid *multigrid;
  TaskGraph *graph;
  int level_count;
  uint32_t stages[DOWN_WARP + 1][MAX_LEVELS];
} GraphBuilder;

static void need(GraphBuilder *builder, uint32_t item, CycleStage kind, const Block *solver) {
  graph_add_need(builder->graph, item,
                 (Task){builder->stages[kind][solver->level->number],
                        *cycle_place(builder->multigrid, solver)});
}

static void need_range(GraphBuilder *builder, uint32_t item, CycleStage kind, BlockRange range) {
  for (int j = range.numbers.begin.j; j < range.numbers.end.j; j++) {
    for (int i = range.numbers.begin.i; i < range.numbers.end.i; i++) {
      need(builder, item, kind, level_block(range.level, (Site){i, j}));
    }
  }
}

/* Of the block itself, and of all that its yarns run through. */
static void need_along(GraphBuilder *builder, uint32_t item, CycleStage kind, const Block *block,
                       Yarn yarn) {
  need(builder, item, kind, block);
  for (int end = 0; end < 2; end++) {
    for (const Block *next = block; yarn_continues(next, yarn, end);) {
      next = exchange_neighbour(&next->exchange, yarn, end);
      need(builder, item, kind, next);
    }
  }
}

static void needs_add(GraphBuilder *builder, CycleStage kind, uint32_t item,
                      const CycleBlock *own) {
  CoarseGrids *coarse = &builder->multigrid->coarse;
  const Block *block = own->block;
  const int level = block->level->number;
  if (kind == UP_PROLONG && own->buffer) {
    need_range(builder, item, UP_WEFT, coarse_grids_above(coarse, block, 0));
  } else if (kind == UP_WARP && own->buffer) {
    need_along(builder, item, UP_PROLONG, block, WARP);
  } else if (kind == UP_WEFT && own->buffer) {
    need_along(builder, item, UP_WARP, block, WEFT);
  } else if (kind == DOWN_FACTOR && level > 1) {
    need_range(builder, item, DOWN_FACTOR, coarse_block_sources(block, true));
  } else if (kind == DOWN_LOAD) {
    need(builder, item, DOWN_FACTOR, block);
    need_range(builder, item, DOWN_WARP, coarse_block_sources(block, false));
  } else if (kind == DOWN_WEFT && level > 0) {
    need_along(builder, item, DOWN_LOAD, block, WEFT);
  } else if (kind == DOWN_WARP) {
    need_along(builder, item, DOWN_WEFT, block, WARP);
    if (own->buffer) { /* whose stiffness must be collected before the residual takes its place */
      need_range(builder, item, DOWN_FACTOR, coarse_grids_above(coarse, block, CHUNK));
    }
  }
}

static void stage_add(GraphBuilder *builder, CycleStage kind, int level) {
  const Multigrid *multigrid = builder->multigrid;
  const Stage stage = {(uint32_t)level + 1, kind,
                       .bytes = (float)(STAGE_ARRAYS[kind] * sizeof(float))};
  builder->stages[kind][level] = graph_add_stage(builder->graph, stage);
  const size_t count = multigrid->level_starts[level + 1] - multigrid->level_starts[level];
  for (uint32_t item = 0; item < count; item++) {
    const CycleBlock *own = stage_block(multigrid, &stage, item);
    if (!block_is_empty(own->block)) {
      needs_add(builder, kind, item, own);
    }
  }
}

/* A block fetches the trial's halo from its neighbours. */
static void trial_stage_add(GraphBuilder *builder, CycleStage kind) {
  const CoarseGrids *coarse = &builder->multigrid->coarse;
  graph_add_stage(builder->graph,
                  (Stage){0, kind, .bytes = (float)(STAGE_ARRAYS[kind] * sizeof(float))});
  for (uint32_t b = 0; b < coarse->mesh->block_count; b++) {
    const Block *block = &coarse->mesh->blocks[b];
    for (int side = 0; side < 3 * 3 && !block_is_empty(block); side++) {
      const Block *next = block->exchange.around[side / 3][side % 3];
      if (next && !block_is_empty(next)) {
        need(builder, b, UP_WEFT, coarse_grids_solver_of(coarse, next));
      }
    }
  }
}

static GraphBuilder builder_begin(Multigrid *multigrid, TaskGraph *graph) {
  const size_t *starts = multigrid->level_starts;
  GraphBuilder builder = {multigrid, graph, .level_count = 0};
  graph_begin(graph);
  grid_add_loop(multigrid->coarse.mesh, graph);
  for (int level = 0; level < MAX_LEVELS && starts[level] < starts[level + 1]; level++) {
    builder.level_count++;
    graph_add_loop(graph);
    for (size_t place = starts[level]; place < starts[level + 1]; place++) {
      const CycleBlock *own = &multigrid->blocks[place];
      const Block *twin = level == 0 ? own->block : own->original;
      graph_add_item(graph, (WorkItem){list_length(own->block->elements), own->block->home,
                                       twin ? twin->number : NO_ITEM});
    }
  }
  return builder;
}

bool cycle_graphs_build(Multigrid *multigrid) {
  GraphBuilder up = builder_begin(multigrid, &multigrid->to_trial);
  for (int level = up.level_count - 1; level >= 0; level--) {
    for (CycleStage kind = level + 1 < up.level_count ? UP_PROLONG : UP_WEFT; kind <= UP_WEFT;
         kind++) {
      stage_add(&up, kind, level);
    }
  }
  trial_stage_add(&up, TRIAL_POST);
  trial_stage_add(&up, TRIAL_EVALUATE);

  GraphBuilder down = builder_begin(multigrid, &multigrid->down);
  for (int level = 1; level < down.level_count; level++) {
    stage_add(&down, DOWN_FACTOR, level);
  }
  for (int level = 0; level < down.level_count; level++) {
    for (CycleStage kind = level > 0 ? DOWN_LOAD : DOWN_WEFT; kind <= DOWN_WARP; kind++) {
      stage_add(&down, kind, level);
    }
  }
  const int threads = multigrid->coarse.mesh->team->max_threads;
  return graph_finish(up.graph, threads) && graph_finish(down.graph, threads);
}
