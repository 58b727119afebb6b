/* All the blocks of all the pieces, and the sweep over them. */
#ifndef DRAPE_GRID_GRID_H
#define DRAPE_GRID_GRID_H

#include "grid/block.h"
#include "parallel/team.h"

enum { TALLY_SUMS = 5, TALLY_PEAKS = 3 };

/* What a sweep measures, on one block or on all. Each sweep names the entries that it uses. */
typedef struct {
  double sum[TALLY_SUMS];
  double peak[TALLY_PEAKS];
} Tally;

typedef struct {
  Piece *pieces; /* [piece_count] */
  size_t piece_count;
  Block *blocks; /* [block_count] */
  size_t block_count;
  Tally *tallies; /* [block_count] */
  float *memory;  /* [memory_size], holding the arrays of all blocks */
  size_t memory_size;
  Team *team;
} Grid;

/* Callers embed this as the first member of a struct that holds the sweep's arguments. */
typedef struct Sweep Sweep;
typedef Tally Visit(const Sweep *sweep, size_t block, int thread);
struct Sweep {
  Visit *visit;
};

/* Sets how many blocks a piece has: the fewest with at most `side` particles along a side. They
 * are equal to within one particle. */
void piece_divide(Piece *piece, int side);
/* The bytes that a divided piece's blocks take. */
double piece_memory(const Piece *piece);

/* Allocates and cuts the blocks of grid->pieces, which the grid now owns. */
bool grid_build(Grid *grid, Team *team, Error *error);
void grid_free(Grid *grid);

/* Visits every block that holds cloth, in parallel. Tallies are added in the order of the blocks,
 * so the result does not depend on threads or schedule. */
Tally grid_sweep(const Grid *grid, const Sweep *sweep);

/* What the last sweep tallied on one piece. */
Tally grid_piece_tally(const Grid *grid, const Piece *piece);

/* The block that owns a particle. */
Block *grid_owner(const Grid *grid, const Piece *piece, Site site);

#endif
