/* A trial: a few steps of a simulation, timed under one schedule. */
#pragma once

#include <stdio.h>

#include "apps/bench/experiment.h"
#include "apps/bench/machine_probe.h"

typedef struct {
  const char *name;
  Schedule schedule;
  int chunk;
  bool visits_empty; /* as in a Team */
} ScheduleVariant;

/* Where wall-clock seconds went. The total is the sum of the next three. */
typedef struct {
  double total;
  double serial;    /* outside sweeps */
  double busiest;   /* inside blocks, by the busiest thread of each sweep */
  double parallel;  /* the rest of the sweeps: starting, taking blocks, waiting and joining */
  double mean_busy; /* inside blocks, by the average thread */
} Breakdown;

typedef struct {
  Breakdown seconds;
  double busy[TEAM_MAX_THREADS]; /* s inside blocks, by thread */
  size_t sweeps, iterations;
  Latencies latencies;         /* if it had several threads */
  double end_time, end_energy; /* s and J: the same for every trial from one state */
} TimedTrial;

typedef struct {
  Sim *sim;
  const ScheduleVariant *variant;
  int threads, steps;
  FILE *spool;              /* NULL, or where to add each task's seconds */
  ParticleHistory *history; /* NULL, or where to add the active particles after each step */
} TrialSpec;

/* Runs a trial in a copy of this process, and so leaves the simulation as it was. OpenMP's threads
 * are shut down first, since they would not survive the copying. */
bool trial_run_forked(TimedTrial *trial, const TrialSpec *spec, Error *error);

/* Measures what each task costs in the same steps, on one thread: the least in `runs` runs. This
 * moves the simulation on, and adds to the history. Free the profile even after a failure. */
bool trial_profile_tasks(TeamProfile *profile, TrialSpec spec, int runs, Error *error);

/* 1 if all threads are equally busy in every sweep. */
static inline double breakdown_imbalance(const Breakdown *seconds) {
  return seconds->busiest / seconds->mean_busy;
}
