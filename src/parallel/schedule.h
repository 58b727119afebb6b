/* How blocks are assigned to threads, and their pages to NUMA nodes. Neither changes a result. */
#pragma once

typedef enum {
  SCHEDULE_ACTIVE, /* by the length of the blocks' active lists: see load_balance.h */
  SCHEDULE_STATIC, /* OpenMP's three, over the blocks that are not empty */
  SCHEDULE_DYNAMIC,
  SCHEDULE_GUIDED,
} Schedule;

typedef enum {
  PLACEMENT_CYCLIC,      /* whole blocks, node after node */
  PLACEMENT_FIRST_TOUCH, /* each page on the node of the thread that first writes it */
  PLACEMENT_INTERLEAVE,  /* single pages, node after node */
} Placement;

/* As a scene spells them. Each list ends in NULL. */
extern const char *const SCHEDULE_NAMES[], *const PLACEMENT_NAMES[];
