/* A piece as a hierarchy of grids for adaptive mesh refinement, and which part of each is in use.
 *
 * Level 0 is the grid that the scene asks for, and each level above has twice the spacing. Every
 * bit of cloth lies in exactly one leaf cell. A coarse grid may overhang the piece, as the finest
 * does at a curved edge, so any grid size has a hierarchy.
 *
 * Cells are refined in tiles of 2 x 2, under a 2:1 balance. The particles on a border between
 * levels belong to the coarser side; the finer side has hanging nodes there. */
#pragma once

#include <stdint.h>

#include "model/material.h"
#include "model/outline.h"

enum { MAX_LEVELS = 10 };

typedef struct Block Block;
typedef struct Piece Piece;
typedef struct Level Level;

/* The mesh in use; the one being planned; and the one whose cells are drawn and collide. That is
 * the mesh in use, subdivided to the finest level along a free outline, to meet the band there. Its
 * map holds only those subdivisions. */
typedef enum { MESH_CURRENT, MESH_NEXT, MESH_SURFACE, MESH_COUNT } Mesh;

struct Level {
  const Piece *piece;
  Level *finer, *coarser; /* NULL at the ends of the hierarchy */
  int number;
  int particles[YARN_COUNT];
  double spacing[YARN_COUNT]; /* m */
  float *coverage;            /* [cells], row after row: the share of each that is cloth */
  int tiles[YARN_COUNT];
  uint8_t *refined[MESH_COUNT]; /* [tiles]: 1 where the finer level takes over */
  uint8_t *demand;              /* [tiles]: the refinement policy's memory */
  int blocks[YARN_COUNT];
  Block *first_block;      /* the others follow, row after row */
  size_t active_particles; /* on this level */
};

/* One cloth, as it was cut. */
struct Piece {
  const char *name;
  Outline outline;
  const Material *material;
  double mass; /* kg */
  Level levels[MAX_LEVELS];
  int level_count;
  int block_side;                  /* the most particles along a side of a block */
  size_t first_block, block_count; /* in the grid's list */
  const Piece *original;           /* the mesh's piece, if this one holds its coarse grids */
};

/* Sets the levels' sizes. Each has the fewest blocks with at most `side` particles along a side,
 * equal to within one particle. The piece must not move afterwards. */
void piece_divide(Piece *piece, int level_count, int side);
/* Makes the divided piece that holds another's coarse grids; see exchange/coarse_grid.h. Its levels
 * refine nothing, and lie within whatever the original's next coarser level refines. */
void piece_coarsen(Piece *piece, Piece *original);
/* Makes the levels' maps, with only the coarsest in use, and weighs the piece. */
bool piece_map(Piece *piece, Error *error);
void piece_free(Piece *piece);

static inline const Level *piece_finest_in_use(const Piece *piece) {
  const Level *finest = piece->levels;
  while (finest->active_particles == 0 && finest->coarser) {
    finest = finest->coarser;
  }
  return finest;
}

/* The first particle, along one yarn, of the level's `number`th block. */
int level_block_start(const Level *level, Yarn yarn, int number);
/* Block (i, j) of the level, or NULL. */
Block *level_block(const Level *level, Site number);
/* The number of the block that owns a particle. */
Site level_block_number(const Level *level, Site site);

typedef enum {
  CELL_VOID,    /* no cloth */
  CELL_COARSER, /* within a coarser leaf */
  CELL_LEAF,
  CELL_REFINED,
} CellKind;

typedef enum {
  ROLE_NONE,    /* no cloth */
  ROLE_HANGING, /* interpolated from a coarser level */
  ROLE_ACTIVE,  /* an unknown of the simulation */
  ROLE_COVERED, /* a finer level has this place */
} Role;

static inline Site site_halved(Site site) {
  return (Site){site.i / 2, site.j / 2};
}

static inline Site site_along(Site site, Yarn yarn, int steps) {
  return yarn == WARP ? (Site){site.i + steps, site.j} : (Site){site.i, site.j + steps};
}

static inline bool level_has_cell(const Level *level, Site cell) {
  return cell.i >= 0 && cell.j >= 0 && cell.i < level->particles[WARP] - 1 &&
         cell.j < level->particles[WEFT] - 1;
}

static inline float level_coverage(const Level *level, Site cell) {
  return level_has_cell(level, cell)
             ? level->coverage[(size_t)cell.j * (size_t)(level->particles[WARP] - 1) +
                               (size_t)cell.i]
             : 0;
}

static inline size_t level_tile(const Level *level, Site tile) {
  return (size_t)tile.j * (size_t)level->tiles[WARP] + (size_t)tile.i;
}

static inline size_t level_tile_count(const Level *level) {
  return (size_t)level->tiles[WARP] * (size_t)level->tiles[WEFT];
}

static inline bool level_refines(const Level *level, Mesh mesh, Site cell) {
  const size_t tile = level_tile(level, site_halved(cell));
  return level->finer && (level->refined[mesh][tile] ||
                          (mesh == MESH_SURFACE && level->refined[MESH_CURRENT][tile]));
}

static inline CellKind level_cell(const Level *level, Mesh mesh, Site cell) {
  if (!level_has_cell(level, cell)) {
    return CELL_VOID;
  }
  if (level->coarser && !level_refines(level->coarser, mesh, site_halved(cell))) {
    return level_coverage(level->coarser, site_halved(cell)) > 0 ? CELL_COARSER : CELL_VOID;
  }
  if (level_coverage(level, cell) == 0) {
    return CELL_VOID;
  }
  return level_refines(level, mesh, cell) ? CELL_REFINED : CELL_LEAF;
}

typedef struct {
  const Level *level;
  Site cell;
} Leaf;

/* The leaf of the mesh in use that holds a cell which is not refined. */
static inline Leaf leaf_holding(const Level *level, Site cell) {
  while (level_cell(level, MESH_CURRENT, cell) == CELL_COARSER) {
    level = level->coarser;
    cell = site_halved(cell);
  }
  return (Leaf){level, cell};
}

/* `kinds` has a bit for each kind among the four cells around a particle. */
static inline Role role_among(unsigned kinds) {
  return kinds & 1U << CELL_COARSER   ? ROLE_HANGING
         : kinds & 1U << CELL_LEAF    ? ROLE_ACTIVE
         : kinds & 1U << CELL_REFINED ? ROLE_COVERED
                                      : ROLE_NONE;
}

Role level_role(const Level *level, Mesh mesh, Site site);
