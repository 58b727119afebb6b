/* Within plain cloth, all blocks of one shape have the same weights. They share one copy, which
 * saves a tenth of their memory, and stays in the cache. */
#pragma once

#include "grid/block.h"

typedef struct {
  int stride, rows;
  float *memory; /* as the weights' part of a block's */
} WeightsCopy;

typedef LIST(WeightsCopy) SharedWeights;

/* After a block is rebuilt, on one thread. It stays as it is unless it is plain, or if memory ran
 * out. */
void weights_share(SharedWeights *shared, Block *block);
/* Before anything writes a block's weights. */
void weights_unshare(Block *block);
void shared_weights_free(SharedWeights *shared);
