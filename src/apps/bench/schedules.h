/* The scheduling experiment: Tables 2 and 3 and Figs. 12 and 13 of Mujahid et al. (2004).
 * docs/scheduling.md gives the method. */
#ifndef DRAPE_APPS_BENCH_SCHEDULES_H
#define DRAPE_APPS_BENCH_SCHEDULES_H

#include "apps/bench/experiment.h"
#include "apps/bench/replay.h"

enum { CONTENDER_COUNT = 6, ACTIVE_CONTENDER = 0 };
enum { MOST_TEAM_SIZES = 13 }; /* 1, 2, 4... up to TEAM_MAX_THREADS */
enum { MODEL_THREADS = 96, MODEL_SIZE_COUNT = 9 };

extern const Contender CONTENDERS[CONTENDER_COUNT];
extern const int MODEL_SIZES[MODEL_SIZE_COUNT]; /* numbers of threads, up to MODEL_THREADS */

typedef struct {
  double start; /* s of simulated time before the laps */
  int steps;    /* in a lap */
  int repeats;
} RaceRules;

/* The repeated laps of one schedule on one number of threads. */
typedef struct {
  Lap median;
  double least, most;    /* s */
  LapOverheads quietest; /* the least of each: a busy machine only ever adds to them */
} Standing;

/* All that is found out about one scene. */
typedef struct {
  Subject subject;
  Progress *progress;
  Headcounts headcounts;      /* up to the start */
  int sizes[MOST_TEAM_SIZES]; /* numbers of threads, rising from 1 */
  int size_count;
  Standing measured[MOST_TEAM_SIZES][CONTENDER_COUNT];
  Breakdown modelled[MODEL_SIZE_COUNT][CONTENDER_COUNT];
  Replay dealt[MODEL_THREADS + 1]; /* under `active`, by the number of threads from 2 */
} Race;

typedef struct {
  RaceRules rules;
  Race *races; /* [count] */
  size_t count;
} Races;

/* Runs the experiment and writes its files. Free the races even after a failure. */
bool races_run(Races *races, const Experiment *experiment, RaceRules rules, Error *error);
void races_free(Races *races);

/* Its last stage: the tables and charts. */
bool races_write(const Races *races, const char *folder, Error *error);

static inline double race_speed_up(const Race *race, double seconds) {
  return race->measured[0][ACTIVE_CONTENDER].median.seconds.total / seconds;
}

static inline int race_most_threads(const Race *race) {
  return race->sizes[race->size_count - 1];
}

/* [CONTENDER_COUNT], on the most threads. */
static inline const Standing *race_finals(const Race *race) {
  return race->measured[race->size_count - 1];
}

#endif
