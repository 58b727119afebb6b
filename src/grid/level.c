#include "grid/level.h"

#include <stdlib.h>

#include "grid/block.h"

void piece_divide(Piece *piece, int level_count, int side) {
  piece->level_count = level_count;
  piece->block_side = side;
  piece->block_count = 0;
  for (int number = 0; number < level_count; number++) {
    Level *level = &piece->levels[number];
    *level = (Level){.piece = piece,
                     .finer = number > 0 ? level - 1 : NULL,
                     .coarser = number + 1 < level_count ? level + 1 : NULL,
                     .number = number};
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      const int cells = ((piece->outline.particles[yarn] - 2) >> number) + 1;
      level->particles[yarn] = cells + 1;
      level->spacing[yarn] = outline_spacing(&piece->outline, yarn) * (1 << number);
      level->tiles[yarn] = (cells + 1) / 2;
      level->blocks[yarn] = cells / side + 1;
    }
    piece->block_count += (size_t)level->blocks[WARP] * (size_t)level->blocks[WEFT];
  }
}

void piece_coarsen(Piece *piece, Piece *original) {
  enum { FEWEST_CELLS = 3 };
  const int *particles = original->outline.particles;
  const int cells = MAX(particles[WARP], particles[WEFT]) - 1;
  int count = MAX(original->level_count, 2);
  while (count < MAX_LEVELS && cells >> count >= FEWEST_CELLS) {
    count++;
  }
  *piece = (Piece){.name = original->name,
                   .outline = original->outline,
                   .material = original->material,
                   .original = original};
  piece_divide(piece, count, original->block_side);
  for (Level *level = piece->levels; level < piece->levels + count; level++) {
    level->finer = NULL;
    level->coarser =
        level->number < original->level_count ? original->levels[level->number].coarser : NULL;
  }
  int *blocks = piece->levels[0].blocks;
  piece->block_count -= (size_t)blocks[WARP] * (size_t)blocks[WEFT];
  blocks[WARP] = blocks[WEFT] = 0;
}

/* A coarse cell holds just the cloth of its four children, so every level has the same mass. */
static float coverage_of(const Level *level, Site cell) {
  if (level->number == 0) {
    return (float)outline_coverage(&level->piece->outline, cell);
  }
  const Piece *original = level->piece->original;
  const Level *finer = original && level->number == 1 ? original->levels : level - 1;
  float total = 0;
  for (int child = 0; child < 4; child++) {
    total += level_coverage(finer, site_corner((Site){2 * cell.i, 2 * cell.j}, child));
  }
  return total / 4;
}

static bool level_map(Level *level, double *cells) {
  const int columns = level->particles[WARP] - 1, rows = level->particles[WEFT] - 1;
  float *coverage = level->coverage = malloc((size_t)columns * (size_t)rows * sizeof *coverage);
  level->demand = calloc((size_t)level->tiles[WARP], (size_t)level->tiles[WEFT]);
  bool ok = coverage && level->demand;
  for (Mesh mesh = MESH_CURRENT; mesh < MESH_COUNT; mesh++) {
    level->refined[mesh] = calloc((size_t)level->tiles[WARP], (size_t)level->tiles[WEFT]);
    ok = ok && level->refined[mesh];
  }
  if (!ok) {
    return false;
  }
  *cells = 0;
  for (int j = 0; j < rows; j++) {
    for (int i = 0; i < columns; i++) {
      *cells += *coverage++ = coverage_of(level, (Site){i, j});
    }
  }
  return true;
}

bool piece_map(Piece *piece, Error *error) {
  for (Level *level = piece->levels; level < piece->levels + piece->level_count; level++) {
    double cells = 0;
    if (level->blocks[WARP] > 0 && !level_map(level, &cells)) {
      return error_memory(error);
    }
    piece->mass = cells * level->spacing[WARP] * level->spacing[WEFT] * piece->material->weight;
  }
  return true;
}

void piece_free(Piece *piece) {
  for (Level *level = piece->levels; level < piece->levels + piece->level_count; level++) {
    free(level->coverage);
    free(level->demand);
    for (Mesh mesh = MESH_CURRENT; mesh < MESH_COUNT; mesh++) {
      free(level->refined[mesh]);
    }
  }
}

int level_block_start(const Level *level, Yarn yarn, int number) {
  return (int)((long long)number * level->particles[yarn] / level->blocks[yarn]);
}

Block *level_block(const Level *level, Site number) {
  if (number.i < 0 || number.j < 0 || number.i >= level->blocks[WARP] ||
      number.j >= level->blocks[WEFT]) {
    return NULL;
  }
  return level->first_block + (ptrdiff_t)number.j * level->blocks[WARP] + number.i;
}

/* The inverse of level_block_start. */
static int block_along(const Level *level, Yarn yarn, int index) {
  return (int)((((long long)index + 1) * level->blocks[yarn] - 1) / level->particles[yarn]);
}

Site level_block_number(const Level *level, Site site) {
  return (Site){block_along(level, WARP, site.i), block_along(level, WEFT, site.j)};
}

Role level_role(const Level *level, Mesh mesh, Site site) {
  unsigned kinds = 0;
  for (int corner = 0; corner < 4; corner++) {
    kinds |= 1U << level_cell(level, mesh, site_corner((Site){site.i - 1, site.j - 1}, corner));
  }
  return role_among(kinds);
}
