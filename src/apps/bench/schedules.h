/* The scheduling experiment: the same steps under each schedule, timed and modelled.
 * docs/scheduling.md gives the method. */
#pragma once

#include "apps/bench/experiment.h"
#include "apps/bench/schedule_replay.h"

enum { VARIANT_COUNT = 6, ACTIVE_VARIANT = 0 };
enum { MOST_TEAM_SIZES = 16 }; /* 1, the MODEL_SIZES, and doublings up to TEAM_MAX_THREADS */
enum { MODEL_THREADS = 96, MODEL_SIZE_COUNT = 9 };

extern const ScheduleVariant VARIANTS[VARIANT_COUNT];
extern const int MODEL_SIZES[MODEL_SIZE_COUNT]; /* numbers of threads, up to MODEL_THREADS */

typedef struct {
  double start; /* s of simulated time before the trials */
  int steps;    /* in a trial */
  int repeats;
  double bandwidth; /* bytes/s in the model; 0 for no limit */
  /* The mesh starts on its finest level, and OpenMP's schedules loop over empty blocks too. */
  bool as_in_paper;
} TrialSettings;

/* The repeated trials of one schedule on one number of threads. */
typedef struct {
  TimedTrial median;
  double least, most; /* s */
  double model;       /* s: what the model predicts for them */
  /* The least that were seen, since a busy machine only ever adds to them. */
  double serial; /* s */
  Latencies latencies;
} TrialStats;

/* All that is found out about one scene. */
typedef struct {
  BenchScene input;
  Progress *progress;
  ParticleHistory history;         /* up to the start... */
  ParticleHistory timed;           /* ...and from there on */
  int team_sizes[MOST_TEAM_SIZES]; /* numbers of threads, rising from 1 */
  int team_size_count;
  TrialStats measured[MOST_TEAM_SIZES][VARIANT_COUNT];
  Breakdown modelled[MODEL_SIZE_COUNT][VARIANT_COUNT];
  Balance balance[MODEL_THREADS + 1]; /* under `active`, by the number of threads from 2 */
} ScalingStudy;

typedef struct {
  TrialSettings settings;
  ScalingStudy *items; /* [count] */
  size_t count;
} ScalingStudies;

/* Runs the experiment, and writes its files unless it is as in the paper. Free the studies even
 * after a failure. */
bool studies_run(ScalingStudies *studies, const Experiment *experiment, TrialSettings settings,
                 Error *error);
void studies_free(ScalingStudies *studies);

/* Its last stage: the tables and charts. */
bool studies_write(const ScalingStudies *studies, const char *folder, Error *error);

/* One of those charts: time against threads, measured and modelled. */
Chart study_time_chart(const ScalingStudy *study, const TrialSettings *settings);

static inline double study_speed_up(const ScalingStudy *study, double seconds) {
  return study->measured[0][ACTIVE_VARIANT].median.seconds.total / seconds;
}

static inline int study_most_threads(const ScalingStudy *study) {
  return study->team_sizes[study->team_size_count - 1];
}

/* [VARIANT_COUNT], on the most threads. */
static inline const TrialStats *study_at_most_threads(const ScalingStudy *study) {
  return study->measured[study->team_size_count - 1];
}
