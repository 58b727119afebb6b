#include "apps/bench/trial.h"

#include <errno.h>
#include <omp.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/stopwatch.h"

/* In seconds: an end time so far off that it does not shorten a step. */
static const double FAR_AHEAD = 1e3;

typedef struct {
  Run run;
  int steps_left;
  ParticleHistory *history;
} CountedRun;

static bool step_count(Run *run, Error *error) {
  CountedRun *counted = (CountedRun *)run;
  run->stopped = --counted->steps_left == 0;
  run->end = drape_sim_time(run->sim) + FAR_AHEAD;
  return !counted->history || particle_history_add(counted->history, run->sim, error);
}

static bool steps_take(const TrialSpec *spec, int steps, Error *error) {
  Run run = run_to_time(spec->sim, drape_sim_time(spec->sim) + FAR_AHEAD);
  run.after_step = step_count;
  return run_drive(&(CountedRun){run, steps, spec->history}.run, error);
}

/* One step goes untimed. It fills the caches, and makes this process copy the pages that it shares
 * since a fork. */
static bool steps_profile(TimedTrial *trial, TeamProfile *profile, const TrialSpec *spec,
                          Error *error) {
  Sim *sim = spec->sim;
  if (!steps_take(spec, 1, error)) {
    return false;
  }
  const long long iterations = sim->state.counts.iterations;
  sim->team.profile = profile;
  const double start = stopwatch_now();
  const bool ok = steps_take(spec, spec->steps, error);
  const double total = stopwatch_now() - start - profile->own_seconds;
  sim->team.profile = NULL;

  *trial = (TimedTrial){.seconds = {.total = total,
                                    .serial = total - profile->sweep_seconds,
                                    .busiest = profile->busiest_seconds,
                                    .parallel = profile->sweep_seconds - profile->busiest_seconds},
                        .sweeps = profile->sweeps,
                        .iterations = (size_t)(sim->state.counts.iterations - iterations),
                        .end_time = drape_sim_time(sim),
                        .end_energy = sim_speed(sim).weighted_square};
  for (int thread = 0; thread < profile->threads; thread++) {
    trial->busy[thread] = profile->busy[thread].total;
    trial->seconds.mean_busy += trial->busy[thread] / profile->threads;
  }
  return ok;
}

static bool spool_write(FILE *spool, const TeamProfile *profile) {
  fwrite(profile->seconds.items, sizeof(float), profile->seconds.count, spool);
  return fflush(spool) == 0 && !ferror(spool);
}

/* Every run has the same tasks, since it takes the same steps. */
static bool spool_keep_least(FILE *spool, TeamProfile *profile) {
  for (size_t task = 0; task < profile->seconds.count; task++) {
    float seconds;
    if (fread(&seconds, sizeof seconds, 1, spool) != 1) {
      return false;
    }
    profile->seconds.items[task] = fminf(profile->seconds.items[task], seconds);
  }
  return true;
}

static bool trial_run(const TrialSpec *spec, TimedTrial *trial, TeamProfile *profile,
                      Error *error) {
  const ScheduleVariant *variant = spec->variant;
  Team *team = &spec->sim->team;
  team_reconfigure(team, spec->threads, variant->schedule, variant->chunk);
  team->visits_empty = variant->visits_empty;
  return profile_init(profile, spec->threads, spec->spool != NULL, error) &&
         steps_profile(trial, profile, spec, error) &&
         ((!profile->out_of_memory &&
           (spec->threads == 1 || latencies_measure(&trial->latencies, team))) ||
          error_memory(error));
}

/* What a child process leaves for its parent, in memory that they share. */
typedef struct {
  bool ok;
  TimedTrial trial;
  Error error;
} ChildResult;

bool trial_run_forked(TimedTrial *trial, const TrialSpec *spec, Error *error) {
  ChildResult *shared =
      mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr): mmap's own
    return error_memory(error);
  }
  error_fail(&shared->error, "the process that timed '%s' was killed, perhaps for lack of memory",
             spec->variant->name);
  omp_pause_resource_all(omp_pause_soft);
  const pid_t child = fork();
  if (child == 0) {
    TeamProfile profile;
    threads_pin(spec->threads);
    shared->ok =
        trial_run(spec, &shared->trial, &profile, &shared->error) &&
        (!spec->spool || spool_write(spec->spool, &profile) || error_memory(&shared->error));
    _exit(0); /* only the copy ends, and it must not flush the parent's files */
  }
  if (child < 0) {
    error_fail(&shared->error, "cannot start a process for timing: %s", strerror(errno));
  }
  while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR) {
  }
  const bool ok = shared->ok;
  if (ok) {
    *trial = shared->trial;
  } else {
    *error = shared->error;
  }
  munmap(shared, sizeof *shared);
  return ok;
}

/* The last run is made in this process, and so gives the profile its shape. */
bool trial_profile_tasks(TeamProfile *profile, TrialSpec spec, int runs, Error *error) {
  *profile = (TeamProfile){0};
  if (!(spec.spool = tmpfile())) {
    return error_fail(error, "cannot make a temporary file: %s", strerror(errno));
  }
  TimedTrial trial;
  bool ok = true;
  for (int run = 1; ok && run < runs; run++) {
    ok = trial_run_forked(&trial, &spec, error);
  }
  ok = ok && trial_run(&spec, &trial, profile, error);
  rewind(spec.spool);
  for (int run = 1; ok && run < runs; run++) {
    ok = spool_keep_least(spec.spool, profile) ||
         error_fail(error, "runs of the same steps gave different meshes");
  }
  fclose(spec.spool);
  return ok;
}
