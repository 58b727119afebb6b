/* What all experiments share: their settings, their scenes and their progress. */
#ifndef DRAPE_APPS_BENCH_EXPERIMENT_H
#define DRAPE_APPS_BENCH_EXPERIMENT_H

#include <limits.h>

#include "apps/bench/scenes.h"
#include "base/list.h"
#include "base/path.h"
#include "render/chart/chart.h"
#include "sim/sim.h"

/* Callers embed this as the first member of a struct that holds their own state. */
typedef struct Observer Observer;
struct Observer {
  void (*warn)(Observer *observer, const char *text);
  void (*advance)(Observer *observer, double done, const char *detail); /* `done`: 0 to 1 */
};

typedef struct {
  const char *scene;            /* a file, or NULL for the experiment's own scenes */
  const char *const *overrides; /* NULL-terminated */
  const char *folder;
  int threads;        /* 0 lets OpenMP choose */
  Observer *observer; /* or NULL */
} Experiment;

typedef struct {
  Label name; /* in tables, and at the start of its files' names */
  Scene *scene;
} Subject;

/* Loads the experiment's file; or if it names none, `built_in` as changed by `changes`, which is
 * NULL-terminated. The experiment's overrides come last. */
bool subject_load(Subject *subject, const Experiment *experiment, const BuiltInScene *built_in,
                  const char *const *changes, Error *error);

/* A part of an experiment's work, from 0 to 1. */
typedef struct {
  const Experiment *experiment;
  double from, to;
} Stint;

Stint stint_part(Stint whole, double from, double to);
void stint_report(Stint stint, double done, Label detail);

/* The CPU time that this thread has used. */
double thread_seconds(void);

static inline Path experiment_path(const Experiment *experiment, Label file) {
  return path_join(experiment->folder, file.text);
}

typedef struct {
  double time; /* s */
  size_t particles;
} Headcount;

/* Active particles at the start, and at the end of each step. */
typedef LIST(Headcount) Headcounts;

bool headcounts_add(Headcounts *headcounts, const Sim *sim, Error *error);
/* Adds them to the chart's latest series. */
void headcounts_plot(const Headcounts *headcounts, Chart *chart);

#endif
