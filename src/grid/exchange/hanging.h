/* The exchange between levels.
 *
 * A ghost is the mean of one, two or four active particles of the next coarser level, and hands the
 * force on it back to them in the same shares. The energy so stays one function of the active
 * particles alone. What a block reads here must not be written in the same sweep. */
#ifndef DRAPE_GRID_EXCHANGE_HANGING_H
#define DRAPE_GRID_EXCHANGE_HANGING_H

#include "grid/block.h"

/* A symmetric 3 x 3 matrix, in N/m. */
typedef struct {
  float xx, yy, zz, xy, yz, zx;
} Tensor;

struct HangingNode {
  int slot, parent_count;
  const Block *parents[4];
  int parent_slots[4];
};

/* What an owned ghost hands back. */
struct HangingLoad {
  float gradient[3]; /* N */
  Tensor stiffness;
};

/* An active particle's share in a ghost of the finer level. */
struct ParentShare {
  const HangingLoad *load;
  int slot;
  float weight;
  float directions[DIRECTIONS][3]; /* the particle's frame times the share: all in one place */
};

/* After a block is cut. False if memory ran out. */
bool hanging_list(Block *block);
/* After the ghosts of all blocks are listed. */
bool hanging_link_parents(Block *block);
void hanging_free(Block *block);

/* Sets the ghosts' base and start for a step, and then does as hanging_interpolate_offsets. */
void hanging_rebase(const Block *block);
/* Interpolates the ghosts' offsets. */
void hanging_interpolate_offsets(const Block *block);
/* Interpolates work.trial. */
void hanging_interpolate_trial(const Block *block);

/* Puts the gradient at owned ghosts where the coarser level will find it. */
void hanging_post_gradient(const Block *block, Field gradient);
/* Adds `scale` times the acceleration that it causes to a field. */
void hanging_add_acceleration(const Block *block, Field field, float scale);
/* Adds the finer level's stiffness to work.diagonal, and notes the particles' frames. */
void hanging_add_hessian(const Block *block);
/* Adds the finer level's gradient to work.load, in those frames. */
void hanging_add_gradient(const Block *block);

#endif
