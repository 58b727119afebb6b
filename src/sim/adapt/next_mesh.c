#include "sim/adapt/next_mesh.h"

/* Borders between levels are dear, so a whole level is used once the mesh has this share of its
 * cells, and until it would have less than the second. */
static const double FILLING_SHARE = 0.6, EMPTYING_SHARE = 0.45;
enum { BATCH = 2048 }; /* tiles for a thread at a time */

void cells_raise(const Level *level, uint8_t *map, Site first, Site last, int side, uint8_t value) {
  const int cells = 2 * side;
  const Site low = {first.i < 0 ? 0 : first.i / cells * side,
                    first.j < 0 ? 0 : first.j / cells * side};
  const Site end = {(last.i / cells + 1) * side, (last.j / cells + 1) * side};
  for (int j = low.j; j < end.j && j < level->tiles[WEFT]; j++) {
    for (int i = low.i; i < end.i && i < level->tiles[WARP]; i++) {
      uint8_t *tile = &map[level_tile(level, (Site){i, j})];
      if (__atomic_load_n(tile, __ATOMIC_RELAXED) < value) {
        __atomic_store_n(tile, value, __ATOMIC_RELAXED);
      }
    }
  }
}

/* One level. Its finer ones have been planned. */
typedef struct {
  Job job;
  Level *level;
  bool coarsening, ageing;
  atomic_size_t *refined; /* [MESH_NEXT + 1]: its tiles that each mesh refines */
} LevelPlan;

/* Starts the next mesh from the demand. */
static void tiles_demand(const Job *job, size_t item, int thread) {
  (void)thread;
  const LevelPlan plan = *(const LevelPlan *)job;
  uint8_t *demand = plan.level->demand, *next = plan.level->refined[MESH_NEXT];
  const uint8_t *now = plan.level->refined[MESH_CURRENT];
  const IndexRange tiles = batch_of(item, BATCH, level_tile_count(plan.level));
#pragma omp simd
  for (size_t t = tiles.begin; t < tiles.end; t++) {
    next[t] = (demand[t] > 0) | (now[t] & !plan.coarsening);
    demand[t] -= plan.ageing & (demand[t] > 0) & (demand[t] < ANCHORED);
  }
}

/* The 2:1 balance. A tile is one cell of the coarser level, and refining it needs that cell and its
 * eight neighbours refined. A tile that is being coarsened keeps its own cell refined, since state
 * passes up one level at a time. */
static void tiles_balance(const Job *job, size_t item, int thread) {
  (void)thread;
  const LevelPlan *plan = (const LevelPlan *)job;
  const Level *level = plan->level, *coarser = level->coarser;
  const IndexRange tiles = batch_of(item, BATCH, level_tile_count(level));
  size_t now = 0, next = 0;
  for (size_t t = tiles.begin; t < tiles.end; t++) {
    const int reach = level->refined[MESH_NEXT][t];
    now += level->refined[MESH_CURRENT][t];
    next += level->refined[MESH_NEXT][t];
    if (coarser && (reach > 0 || level->refined[MESH_CURRENT][t])) {
      const int i = (int)t % level->tiles[WARP], j = (int)t / level->tiles[WARP];
      cells_raise(coarser, coarser->refined[MESH_NEXT], (Site){i - reach, j - reach},
                  (Site){i + reach, j + reach}, 1, 1);
    }
  }
  atomic_fetch_add_explicit(&plan->refined[MESH_CURRENT], now, memory_order_relaxed);
  atomic_fetch_add_explicit(&plan->refined[MESH_NEXT], next, memory_order_relaxed);
}

static void piece_plan(Piece *piece, const Team *team, bool coarsening, bool ageing) {
  Level *top = &piece->levels[piece->level_count - 1], *filled = NULL;
  atomic_size_t refined[MAX_LEVELS][MESH_NEXT + 1] = {0};
  for (int pass = 0; pass < 2; pass++) {
    for (Level *level = piece->levels + 1; level <= top; level++) {
      const LevelPlan plan = {{pass == 0 ? tiles_demand : tiles_balance},
                              level,
                              coarsening,
                              ageing,
                              refined[level->number]};
      team_parallel_for(team, batch_count(BATCH, level_tile_count(level)), &plan.job);
    }
  }
  double share = 1; /* the mesh's cells over the level's, if it went no finer than that level */
  for (Level *level = top; level->finer; level = level->finer) {
    const size_t count = level_tile_count(level);
    share = (share + 3 * ((double)refined[level->number][MESH_NEXT] / (double)count)) / 4;
    if (share > (refined[level->number][MESH_CURRENT] == count ? EMPTYING_SHARE : FILLING_SHARE)) {
      filled = level;
    }
  }
  for (Level *level = filled; level; level = level->coarser) {
    memset(level->refined[MESH_NEXT], 1, level_tile_count(level));
  }
}

void next_mesh_plan(Grid *grid, bool coarsening, bool ageing) {
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    piece_plan(piece, grid->team, coarsening, ageing);
  }
}

void demand_finest(Grid *grid) {
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    for (Level *level = piece->levels + 1; level < piece->levels + piece->level_count; level++) {
      for (size_t t = 0; t < level_tile_count(level); t++) {
        level->demand[t] = MAX(level->demand[t], 1);
      }
    }
  }
}
