/* Each cloth's mesh: which tiles of each level are refined. */
#include "io/checkpoint/state.h"

/* Reading plans the mesh. With `more_levels`, those above the written ones are wholly refined. */
static void maps_serialize(Piece *piece, Section cloth, bool more_levels) {
  const int *own = piece->outline.particles;
  int64_t particles[YARN_COUNT] = {own[WARP], own[WEFT]};
  section_check(&cloth, "particles",
                section_integers(&cloth, "particles", particles, YARN_COUNT, ANY_AMOUNT) &&
                    particles[WARP] == own[WARP] && particles[WEFT] == own[WEFT]);
  for (Level *level = piece->levels + 1; level < piece->levels + piece->level_count; level++) {
    const Section maps = section_item(&cloth, "level");
    uint8_t *refined = level->refined[cloth.reading ? MESH_NEXT : MESH_CURRENT];
    if (section_is_there(&maps)) {
      section_bytes(&maps, "refined", refined, level_tile_count(level));
      section_bytes(&maps, "demand", level->demand, level_tile_count(level));
    } else if (section_check(&cloth, "level", more_levels)) {
      memset(refined, 1, level_tile_count(level));
    }
    section_close(&maps);
  }
}

/* A tile is a cell of the coarser level, which must refine it and its neighbours. */
static bool tile_is_graded(const Level *level, Site tile) {
  const uint8_t refined = level->refined[MESH_NEXT][level_tile(level, tile)];
  for (int k = 0; refined && level->coarser && k < 3 * 3; k++) {
    const Site cell = {tile.i + k % 3 - 1, tile.j + k / 3 - 1};
    if (level_has_cell(level->coarser, cell) && !level_refines(level->coarser, MESH_NEXT, cell)) {
      return false;
    }
  }
  return refined <= 1;
}

static bool piece_is_graded(const Piece *piece) {
  for (const Level *level = piece->levels + 1; level < piece->levels + piece->level_count;
       level++) {
    for (int j = 0; j < level->tiles[WEFT]; j++) {
      for (int i = 0; i < level->tiles[WARP]; i++) {
        if (!tile_is_graded(level, (Site){i, j})) {
          return false;
        }
      }
    }
  }
  return true;
}

static bool pins_are_active(const Sim *sim) {
  const Pins *pins = &sim->energy.pins;
  for (size_t t = 0; t < pins->particle_count; t++) {
    if (sim->state.grid.blocks[pins->particles[t].block]
            .weights.particle[pins->particles[t].slot] == 0) {
      return false;
    }
  }
  return true;
}

static bool cloths_read(Sim *sim, const Section *section, bool more_levels, Error *error) {
  Grid *grid = &sim->state.grid;
  Section cloths = *section;
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Section cloth = section_item(&cloths, "cloth");
    section_check(section, "cloth", section_is_there(&cloth));
    maps_serialize(piece, cloth, more_levels);
    if (!section_check(section, "refined", piece_is_graded(piece))) {
      return true;
    }
  }
  if (grid_mark_changes(grid) && !grid_switch(grid, error)) {
    return false;
  }
  section_check(section, "refined", pins_are_active(sim));
  cloths = *section;
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    patches_serialize(sim, piece, section_item(&cloths, "cloth"));
  }
  return true;
}

bool cloths_serialize(Sim *sim, const Section *state, bool more_levels, Error *error) {
  const Section cloths = section_open(state, "cloths");
  Grid *grid = &sim->state.grid;
  if (cloths.reading) {
    return cloths_read(sim, &cloths, more_levels, error);
  }
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    const Section cloth = section_open(&cloths, "cloth");
    maps_serialize(piece, cloth, false);
    patches_serialize(sim, piece, cloth);
    section_close(&cloth);
  }
  section_close(&cloths);
  return true;
}
