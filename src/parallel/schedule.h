/* The ways in which blocks are dealt to threads. None of them changes a result. */
#ifndef DRAPE_PARALLEL_SCHEDULE_H
#define DRAPE_PARALLEL_SCHEDULE_H

typedef enum {
  SCHEDULE_ACTIVE, /* consecutive blocks, split so that threads have equal work */
  SCHEDULE_STATIC, /* OpenMP's three, over blocks */
  SCHEDULE_DYNAMIC,
  SCHEDULE_GUIDED,
} Schedule;

#endif
