#include "apps/bench/schedules.h"

#include <stdlib.h>

const Contender CONTENDERS[CONTENDER_COUNT] = {
    {"active", SCHEDULE_ACTIVE, 0},     {"static", SCHEDULE_STATIC, 0},
    {"dynamic 1", SCHEDULE_DYNAMIC, 1}, {"dynamic 2", SCHEDULE_DYNAMIC, 2},
    {"dynamic 3", SCHEDULE_DYNAMIC, 3}, {"guided", SCHEDULE_GUIDED, 0}};

const int MODEL_SIZES[MODEL_SIZE_COUNT] = {2, 4, 8, 16, 32, 48, 64, 80, MODEL_THREADS};

static const double APPROACH_SHARE = 0.3; /* of a race's time, roughly */

static bool warm_up_record(Run *run, Error *error) {
  Race *race = run->context;
  progress_update(race->progress, APPROACH_SHARE * run_progress(run), "%s, t = %.4f s",
                  race->subject.name.text, drape_sim_time(run->sim));
  return headcounts_add(&race->headcounts, run->sim, error);
}

/* One schedule on one number of threads. */
typedef struct {
  int size, contender;
} Heat;

/* One thread runs the same plain loop under every schedule, so the first heat stands for all. */
static int heat_count(const Race *race) {
  return 1 + (race->size_count - 1) * CONTENDER_COUNT;
}

static Heat heat_at(int number) {
  return number == 0 ? (Heat){0, ACTIVE_CONTENDER}
                     : (Heat){1 + (number - 1) / CONTENDER_COUNT, (number - 1) % CONTENDER_COUNT};
}

static bool laps_agree(const Lap *a, const Lap *b) {
  return a->iterations == b->iterations && a->end_time == b->end_time &&
         a->end_energy == b->end_energy;
}

/* `laps` is [heats][repeats]. The heats take turns, so that a slow spell hits all alike. */
static bool laps_run(Lap *laps, const Race *race, Sim *sim, RaceRules rules, Error *error) {
  const int heats = heat_count(race), turns = heats * rules.repeats;
  for (int turn = 0; turn < turns; turn++) {
    const Heat heat = heat_at(turn % heats);
    const Contender *contender = &CONTENDERS[heat.contender];
    const int threads = race->sizes[heat.size];
    Lap *lap = &laps[turn % heats * rules.repeats + turn / heats];
    progress_update(race->progress, APPROACH_SHARE + (1 - APPROACH_SHARE) * turn / turns,
                    "%s, trial %d of %d", race->subject.name.text, turn + 1, turns);
    if (!lap_run_apart(lap, &(Errand){sim, contender, threads, rules.steps, NULL}, error)) {
      return false;
    }
    if (!laps_agree(lap, &laps[0])) {
      return error_fail(error, "%s: '%s' on %d threads gave another result than one thread did",
                        race->subject.name.text, contender->name, threads);
    }
  }
  return true;
}

static int lap_compare(const void *left, const void *right) {
  const double a = ((const Lap *)left)->seconds.total, b = ((const Lap *)right)->seconds.total;
  return (a > b) - (a < b);
}

static void standing_find(Standing *standing, Lap *laps, int repeats) {
  qsort(laps, (size_t)repeats, sizeof *laps, lap_compare);
  *standing = (Standing){laps[(repeats - 1) / 2],
                         laps[0].seconds.total,
                         laps[repeats - 1].seconds.total,
                         {INFINITY, INFINITY}};
  for (const Lap *lap = laps; lap < laps + repeats; lap++) {
    standing->quietest.serial = fmin(standing->quietest.serial, lap->seconds.serial);
    standing->quietest.parallel = fmin(standing->quietest.parallel, lap->seconds.parallel);
  }
}

static bool race_time(Race *race, Sim *sim, RaceRules rules, Error *error) {
  Lap *laps = calloc((size_t)heat_count(race) * (size_t)rules.repeats, sizeof *laps);
  if (!laps) {
    return error_memory(error);
  }
  const bool ok = laps_run(laps, race, sim, rules, error);
  for (int number = 0; ok && number < heat_count(race); number++) {
    const Heat heat = heat_at(number);
    standing_find(&race->measured[heat.size][heat.contender],
                  laps + (size_t)number * (size_t)rules.repeats, rules.repeats);
  }
  for (int contender = 1; contender < CONTENDER_COUNT; contender++) {
    race->measured[0][contender] = race->measured[0][ACTIVE_CONTENDER];
  }
  free(laps);
  return ok;
}

static bool contender_project(Race *race, const TeamProfile *profile, int contender, Error *error) {
  const Standing *finals = race_finals(race);
  Replay replay;
  if (!replay_run(&replay, profile, &CONTENDERS[contender], race_most_threads(race), error)) {
    return false;
  }
  const Overheads overheads =
      overheads_fit(&replay, finals[contender].quietest, finals[ACTIVE_CONTENDER].quietest,
                    &race->measured[0][contender].median.seconds);
  for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
    if (!replay_run(&replay, profile, &CONTENDERS[contender], MODEL_SIZES[size], error)) {
      return false;
    }
    race->modelled[size][contender] = replay_project(&replay, &overheads);
  }
  return true;
}

static bool race_project(Race *race, Sim *sim, int steps, Error *error) {
  TeamProfile profile;
  bool ok = lap_profile_blocks(&profile, sim, steps, error);
  for (int contender = 0; ok && contender < CONTENDER_COUNT; contender++) {
    ok = contender_project(race, &profile, contender, error);
  }
  for (int threads = 2; ok && threads <= MODEL_THREADS; threads++) {
    ok = replay_run(&race->dealt[threads], &profile, &CONTENDERS[ACTIVE_CONTENDER], threads, error);
  }
  profile_free(&profile);
  return ok;
}

static bool race_run(Race *race, RaceRules rules, int most_threads, Error *error) {
  Sim *sim = drape_sim_create(race->subject.scene, most_threads, error);
  if (!sim) {
    return false;
  }
  for (int threads = 1; threads < sim->team.threads; threads *= 2) {
    race->sizes[race->size_count++] = threads;
  }
  race->sizes[race->size_count++] = sim->team.threads;
  Run warm_up = run_to_time(sim, rules.start);
  warm_up.after_step = warm_up_record;
  warm_up.context = race;
  const bool ok = headcounts_add(&race->headcounts, sim, error) && run_drive(&warm_up, error) &&
                  race_time(race, sim, rules, error) && race_project(race, sim, rules.steps, error);
  drape_sim_destroy(sim);
  return ok;
}

bool races_run(Races *races, const Experiment *experiment, RaceRules rules, Error *error) {
  static const char *const FULL_SIZE[] = {"cloths.0.particles=[1000, 1000]", "adapt=true", NULL};
  const size_t count = experiment->scene ? 1 : BENCH_THREE_SPHERES + 1;
  *races = (Races){.rules = rules, .races = calloc(count, sizeof *races->races)};
  if (!races->races) {
    return error_memory(error);
  }
  races->count = count;
  bool ok = true;
  for (size_t r = 0; ok && r < count; r++) {
    ok = subject_load(&races->races[r].subject, experiment, &BENCH_SCENES[r], FULL_SIZE, error);
  }
  ok = ok && folder_prepare(experiment->folder, error);
  for (size_t r = 0; ok && r < count; r++) {
    races->races[r].progress = experiment->progress;
    progress_set_stage(experiment->progress, (double)r / (double)count,
                       (double)(r + 1) / (double)count);
    ok = race_run(&races->races[r], rules, experiment->threads, error);
  }
  return ok && races_write(races, experiment->folder, error);
}

void races_free(Races *races) {
  for (size_t r = 0; r < races->count; r++) {
    drape_scene_destroy(races->races[r].subject.scene);
    free(races->races[r].headcounts.items);
  }
  free(races->races);
}
