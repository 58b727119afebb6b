#include "apps/bench/schedules.h"

#include <stdlib.h>

#include "base/scalar.h"

const ScheduleVariant VARIANTS[VARIANT_COUNT] = {
    {"active", SCHEDULE_ACTIVE, 0},     {"static", SCHEDULE_STATIC, 0},
    {"dynamic 1", SCHEDULE_DYNAMIC, 1}, {"dynamic 2", SCHEDULE_DYNAMIC, 2},
    {"dynamic 3", SCHEDULE_DYNAMIC, 3}, {"guided", SCHEDULE_GUIDED, 0}};

const int MODEL_SIZES[MODEL_SIZE_COUNT] = {2, 4, 8, 16, 32, 48, 64, 80, MODEL_THREADS};

static const double WARM_UP_SHARE = 0.3; /* of a study's time, roughly */

typedef struct {
  Run run;
  ScalingStudy *study;
} WarmUp;

static bool warm_up_record(Run *run, Error *error) {
  ScalingStudy *study = ((WarmUp *)run)->study;
  progress_update(study->progress, WARM_UP_SHARE * run_progress(run), "%s, t = %.4f s",
                  study->input.name.text, drape_sim_time(run->sim));
  return particle_history_add(&study->history, run->sim, error);
}

/* One schedule on one number of threads. */
typedef struct {
  int size, variant;
} Configuration;

/* One thread runs the same plain loop under every schedule, so the first configuration stands for
 * all. */
static int configuration_count(const ScalingStudy *study) {
  return 1 + (study->team_size_count - 1) * VARIANT_COUNT;
}

static Configuration configuration_at(int number) {
  return number == 0
             ? (Configuration){0, ACTIVE_VARIANT}
             : (Configuration){1 + (number - 1) / VARIANT_COUNT, (number - 1) % VARIANT_COUNT};
}

static bool trials_agree(const TimedTrial *a, const TimedTrial *b) {
  return a->iterations == b->iterations && a->end_time == b->end_time &&
         a->end_energy == b->end_energy;
}

/* `trials` is [configurations][repeats]. The configurations take turns, so that drift in the
 * machine's speed affects all alike. */
static bool trials_run(TimedTrial *trials, const ScalingStudy *study, Sim *sim,
                       TrialSettings settings, Error *error) {
  const int count = configuration_count(study), total = count * settings.repeats;
  for (int number = 0; number < total; number++) {
    const Configuration configuration = configuration_at(number % count);
    const ScheduleVariant *variant = &VARIANTS[configuration.variant];
    const int threads = study->team_sizes[configuration.size];
    TimedTrial *trial = &trials[number % count * settings.repeats + number / count];
    progress_update(study->progress, WARM_UP_SHARE + (1 - WARM_UP_SHARE) * number / total,
                    "%s, trial %d of %d", study->input.name.text, number + 1, total);
    if (!trial_run_forked(trial, &(TrialSpec){sim, variant, threads, settings.steps, NULL},
                          error)) {
      return false;
    }
    if (!trials_agree(trial, &trials[0])) {
      return error_fail(error, "%s: '%s' on %d threads gave another result than one thread did",
                        study->input.name.text, variant->name, threads);
    }
  }
  return true;
}

static int trial_compare(const void *left, const void *right) {
  const TimedTrial *a = left, *b = right;
  return COMPARE(a->seconds.total, b->seconds.total);
}

static void stats_compute(TrialStats *stats, TimedTrial *trials, int repeats) {
  qsort(trials, (size_t)repeats, sizeof *trials, trial_compare);
  *stats = (TrialStats){trials[(repeats - 1) / 2], trials[0].seconds.total,
                        trials[repeats - 1].seconds.total, trials[0].seconds};
  for (const TimedTrial *trial = trials; trial < trials + repeats; trial++) {
    stats->overheads.serial = fmin(stats->overheads.serial, trial->seconds.serial);
    stats->overheads.parallel = fmin(stats->overheads.parallel, trial->seconds.parallel);
  }
}

static bool study_time(ScalingStudy *study, Sim *sim, TrialSettings settings, Error *error) {
  TimedTrial *trials =
      calloc((size_t)configuration_count(study) * (size_t)settings.repeats, sizeof *trials);
  if (!trials) {
    return error_memory(error);
  }
  const bool ok = trials_run(trials, study, sim, settings, error);
  for (int number = 0; ok && number < configuration_count(study); number++) {
    const Configuration configuration = configuration_at(number);
    stats_compute(&study->measured[configuration.size][configuration.variant],
                  trials + (size_t)number * (size_t)settings.repeats, settings.repeats);
  }
  for (int variant = 1; variant < VARIANT_COUNT; variant++) {
    study->measured[0][variant] = study->measured[0][ACTIVE_VARIANT];
  }
  free(trials);
  return ok;
}

static bool variant_model(ScalingStudy *study, const TeamProfile *profile, int variant,
                          Error *error) {
  const TrialStats *timings = study_at_most_threads(study);
  Replay replay;
  if (!replay_run(&replay, profile, &VARIANTS[variant], study_most_threads(study), error)) {
    return false;
  }
  const Overheads overheads =
      overheads_fit(&replay, timings[variant].overheads, timings[ACTIVE_VARIANT].overheads,
                    &study->measured[0][variant].median.seconds);
  for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
    if (!replay_run(&replay, profile, &VARIANTS[variant], MODEL_SIZES[size], error)) {
      return false;
    }
    study->modelled[size][variant] = replay_predict(&replay, &overheads);
  }
  return true;
}

static bool study_model(ScalingStudy *study, Sim *sim, int steps, Error *error) {
  TeamProfile profile;
  bool ok = trial_profile_blocks(&profile, sim, steps, error);
  for (int variant = 0; ok && variant < VARIANT_COUNT; variant++) {
    ok = variant_model(study, &profile, variant, error);
  }
  for (int threads = 2; ok && threads <= MODEL_THREADS; threads++) {
    ok = replay_run(&study->balance[threads], &profile, &VARIANTS[ACTIVE_VARIANT], threads, error);
  }
  profile_free(&profile);
  return ok;
}

static bool study_run(ScalingStudy *study, TrialSettings settings, int most_threads, Error *error) {
  Sim *sim = drape_sim_create(study->input.scene, most_threads, error);
  if (!sim) {
    return false;
  }
  for (int threads = 1; threads < sim->team.threads; threads *= 2) {
    study->team_sizes[study->team_size_count++] = threads;
  }
  study->team_sizes[study->team_size_count++] = sim->team.threads;
  Run warm_up = run_to_time(sim, settings.start);
  warm_up.after_step = warm_up_record;

  const bool ok = particle_history_add(&study->history, sim, error) &&
                  run_drive(&(WarmUp){warm_up, study}.run, error) &&
                  study_time(study, sim, settings, error) &&
                  study_model(study, sim, settings.steps, error);
  drape_sim_destroy(sim);
  return ok;
}

bool studies_run(ScalingStudies *studies, const Experiment *experiment, TrialSettings settings,
                 Error *error) {
  static const char *const FULL_SIZE[] = {"cloths.0.particles=[1000, 1000]", "adapt=true", NULL};
  const size_t count = experiment->scene ? 1 : BENCH_THREE_SPHERES + 1;
  *studies = (ScalingStudies){.settings = settings, .items = calloc(count, sizeof *studies->items)};
  if (!studies->items) {
    return error_memory(error);
  }
  studies->count = count;
  bool ok = true;
  for (size_t r = 0; ok && r < count; r++) {
    ok = bench_scene_load(&studies->items[r].input, experiment, &BENCH_SCENES[r], FULL_SIZE, error);
  }
  ok = ok && folder_prepare(experiment->folder, error);
  for (size_t r = 0; ok && r < count; r++) {
    studies->items[r].progress = experiment->progress;
    progress_set_stage(experiment->progress, (double)r / (double)count,
                       (double)(r + 1) / (double)count);
    ok = study_run(&studies->items[r], settings, experiment->threads, error);
  }
  return ok && studies_write(studies, experiment->folder, error);
}

void studies_free(ScalingStudies *studies) {
  for (size_t r = 0; r < studies->count; r++) {
    drape_scene_destroy(studies->items[r].input.scene);
    free(studies->items[r].history.items);
  }
  free(studies->items);
}
