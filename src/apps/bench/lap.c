#include "apps/bench/lap.h"

#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/stopwatch.h"

/* In seconds: a goal so far off that it does not shorten a step. */
static const double FAR_AHEAD = 1e3;

/* One interruption can double a block's time in a run, so the least of several is taken. */
enum { BLOCK_RUNS = 3 };

/* What a copy of this process is to do. */
typedef struct {
  Sim *sim;
  const Contender *contender;
  int threads, steps;
  FILE *spool; /* NULL, or where to add each block's seconds */
} Errand;

static bool steps_take(Sim *sim, int steps, Error *error) {
  bool ok = true;
  for (int step = 0; ok && step < steps; step++) {
    ok = sim_step(sim, drape_sim_time(sim) + FAR_AHEAD, error);
  }
  return ok;
}

/* One step goes untimed. It fills the caches, and makes this process copy the pages that it shares
 * since a fork. */
static bool steps_profile(Lap *lap, TeamProfile *profile, Sim *sim, int steps, Error *error) {
  if (!steps_take(sim, 1, error)) {
    return false;
  }
  const long long iterations = sim->state.counts.iterations;
  team_set_profile(&sim->team, profile);
  const double start = stopwatch_now();
  const bool ok = steps_take(sim, steps, error);
  const double total = stopwatch_now() - start;
  team_set_profile(&sim->team, NULL);

  *lap = (Lap){.seconds = {.total = total,
                           .serial = total - profile->sweep_seconds,
                           .busiest = profile->busiest_seconds,
                           .parallel = profile->sweep_seconds - profile->busiest_seconds},
               .sweeps = profile->sweeps,
               .iterations = (size_t)(sim->state.counts.iterations - iterations),
               .end_time = drape_sim_time(sim),
               .end_energy = sim_speed(sim).weighted_square};
  for (int thread = 0; thread < profile->threads; thread++) {
    lap->busy[thread] = profile->busy[thread].total;
    lap->seconds.mean_busy += lap->busy[thread] / profile->threads;
  }
  return ok;
}

static bool spool_write(FILE *spool, const TeamProfile *profile) {
  for (size_t p = 0; p < profile->period_count; p++) {
    fwrite(profile->periods[p].seconds, sizeof(double), profile->periods[p].count, spool);
  }
  return fflush(spool) == 0 && !ferror(spool);
}

/* Every run has the same periods, since it takes the same steps. */
static bool spool_keep_least(FILE *spool, TeamProfile *profile) {
  for (size_t p = 0; p < profile->period_count; p++) {
    ProfilePeriod *period = &profile->periods[p];
    for (size_t block = 0; block < period->count; block++) {
      double seconds;
      if (fread(&seconds, sizeof seconds, 1, spool) != 1) {
        return false;
      }
      period->seconds[block] = fmin(period->seconds[block], seconds);
    }
  }
  return true;
}

static bool errand_run(const Errand *errand, Lap *lap, TeamProfile *profile, Error *error) {
  const Contender *contender = errand->contender;
  team_reconfigure(&errand->sim->team, errand->threads, contender->schedule, contender->chunk);
  return profile_init(profile, errand->threads, errand->spool != NULL, error) &&
         steps_profile(lap, profile, errand->sim, errand->steps, error) &&
         (!profile->out_of_memory || error_memory(error));
}

/* What a child process leaves for its parent, in memory that they share. */
typedef struct {
  bool ok;
  Lap lap;
  Error error;
} Handover;

static void child_work(const Errand *errand, Handover *shared) {
  TeamProfile profile;
  shared->ok =
      errand_run(errand, &shared->lap, &profile, &shared->error) &&
      (!errand->spool || spool_write(errand->spool, &profile) || error_memory(&shared->error));
  profile_free(&profile);
}

static void child_await(pid_t child) {
  while (waitpid(child, NULL, 0) < 0 && errno == EINTR) {
  }
}

static bool errand_run_apart(const Errand *errand, Lap *lap, Error *error) {
  Handover *shared =
      mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr): mmap's own
    return error_memory(error);
  }
  error_fail(&shared->error, "the process that timed '%s' was killed, perhaps for lack of memory",
             errand->contender->name);
  omp_pause_resource_all(omp_pause_soft);
  const pid_t child = fork();
  if (child == 0) {
    child_work(errand, shared);
    _exit(0); /* only the copy ends, and it must not flush the parent's files */
  }
  if (child < 0) {
    error_fail(&shared->error, "cannot start a process for timing: %s", strerror(errno));
  } else {
    child_await(child);
  }
  const bool ok = shared->ok;
  if (ok) {
    *lap = shared->lap;
  } else {
    *error = shared->error;
  }
  munmap(shared, sizeof *shared);
  return ok;
}

bool lap_run_apart(Lap *lap, Sim *sim, const Contender *contender, int threads, int steps,
                   Error *error) {
  return errand_run_apart(&(Errand){sim, contender, threads, steps, NULL}, lap, error);
}

/* The last run is made here, and so gives the profile its shape. */
static bool blocks_time(TeamProfile *profile, const Errand *errand, Error *error) {
  Lap lap;
  bool ok = true;
  for (int run = 1; ok && run < BLOCK_RUNS; run++) {
    ok = errand_run_apart(errand, &lap, error);
  }
  ok = ok && errand_run(errand, &lap, profile, error);
  rewind(errand->spool);
  for (int run = 1; ok && run < BLOCK_RUNS; run++) {
    ok = spool_keep_least(errand->spool, profile) ||
         error_fail(error, "runs of the same steps gave different meshes");
  }
  return ok;
}

bool lap_profile_blocks(TeamProfile *profile, Sim *sim, int steps, Error *error) {
  *profile = (TeamProfile){0};
  FILE *spool = tmpfile();
  if (!spool) {
    return error_fail(error, "cannot make a temporary file: %s", strerror(errno));
  }
  Team *team = &sim->team;
  const int threads = team->threads;
  const Contender own = {"one thread", team->schedule, team->chunk};
  const bool ok = blocks_time(profile, &(Errand){sim, &own, 1, steps, spool}, error);
  team_reconfigure(team, threads, own.schedule, own.chunk);
  fclose(spool);
  return ok;
}
