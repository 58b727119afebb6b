/* From the mesh in use to a block's weights and active lists. */
#ifndef DRAPE_GRID_WEIGHTS_H
#define DRAPE_GRID_WEIGHTS_H

#include "grid/block.h"

/* Leaves the lists empty if the block owns no active particle and no hanging node. Pinned particles
 * stay pinned. */
void block_rebuild(Block *block);

/* Whether the next mesh differs from the present one anywhere that the block can see. */
bool block_will_change(const Block *block);

#endif
