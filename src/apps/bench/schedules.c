#include "apps/bench/schedules.h"

#include <stdlib.h>

#include "base/scalar.h"
#include "sim/adapt/next_mesh.h"

const ScheduleVariant VARIANTS[VARIANT_COUNT] = {
    {"active", SCHEDULE_ACTIVE, .chunk = 0},     {"static", SCHEDULE_STATIC, .chunk = 0},
    {"dynamic 1", SCHEDULE_DYNAMIC, .chunk = 1}, {"dynamic 2", SCHEDULE_DYNAMIC, .chunk = 2},
    {"dynamic 3", SCHEDULE_DYNAMIC, .chunk = 3}, {"guided", SCHEDULE_GUIDED, .chunk = 0}};

const int MODEL_SIZES[MODEL_SIZE_COUNT] = {2, 4, 8, 16, 32, 48, 64, 80, MODEL_THREADS};

static const double WARM_UP_SHARE = 0.3; /* of a study's time, roughly */

/* One interruption can double a task's time in a run, so the least of up to so many is taken. */
enum { MOST_PROFILE_RUNS = 3 };
/* For a model that has only one thread to measure: about those of two cores that share a cache. */
static const Latencies USUAL_LATENCIES = {.barrier = 3e-7, .take = 3e-8};

static ScheduleVariant variant_for(int number, TrialSettings settings) {
  ScheduleVariant variant = VARIANTS[number];
  variant.visits_empty = settings.as_in_paper;
  return variant;
}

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
    const ScheduleVariant variant = variant_for(configuration.variant, settings);
    const int threads = study->team_sizes[configuration.size];
    TimedTrial *trial = &trials[number % count * settings.repeats + number / count];
    progress_update(study->progress, WARM_UP_SHARE + (1 - WARM_UP_SHARE) * number / total,
                    "%s, trial %d of %d", study->input.name.text, number + 1, total);
    if (!trial_run_forked(trial, &(TrialSpec){sim, &variant, threads, .steps = settings.steps},
                          error)) {
      return false;
    }
    if (!trials_agree(trial, &trials[0])) {
      return error_fail(error, "%s: '%s' on %d threads gave another result than one thread did",
                        study->input.name.text, variant.name, threads);
    }
  }
  return true;
}

static int trial_compare(const void *left, const void *right) {
  const TimedTrial *a = left, *b = right;
  return COMPARE(a->seconds.total, b->seconds.total);
}

static Latencies latencies_least(Latencies a, Latencies b) {
  return (Latencies){fmin(a.barrier, b.barrier), fmin(a.take, b.take)};
}

static void stats_compute(TrialStats *stats, TimedTrial *trials, int repeats) {
  qsort(trials, (size_t)repeats, sizeof *trials, trial_compare);
  *stats = (TrialStats){trials[(repeats - 1) / 2], trials[0].seconds.total,
                        trials[repeats - 1].seconds.total, .serial = INFINITY,
                        .latencies = {INFINITY, INFINITY}};
  for (const TimedTrial *trial = trials; trial < trials + repeats; trial++) {
    stats->serial = fmin(stats->serial, trial->seconds.serial);
    stats->latencies = latencies_least(stats->latencies, trial->latencies);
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

static Machine machine_fit(const ScalingStudy *study, const TeamProfile *profile,
                           TrialSettings settings) {
  const Breakdown *alone = &study->measured[0][ACTIVE_VARIANT].median.seconds;
  Machine machine = {.latencies = {INFINITY, INFINITY},
                     .bandwidth = settings.bandwidth > 0 ? settings.bandwidth : INFINITY,
                     .scale = alone->busiest / profile_work(profile)};
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    machine.latencies =
        study->team_size_count > 1
            ? latencies_least(machine.latencies, study_at_most_threads(study)[variant].latencies)
            : USUAL_LATENCIES;
  }
  return machine;
}

static bool variant_model(ScalingStudy *study, TeamProfile *profile, int number,
                          TrialSettings settings, Error *error) {
  const ScheduleVariant variant = variant_for(number, settings);
  const double serial = study->measured[0][number].serial;
  Machine machine = machine_fit(study, profile, settings);
  for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
    Breakdown *seconds = &study->modelled[size][number];
    machine.threads = MODEL_SIZES[size];
    if (!replay_run(seconds, profile, &variant, &machine, error)) {
      return false;
    }
    seconds->serial += serial;
    seconds->total += serial;
  }
  for (int size = 0; size < study->team_size_count; size++) {
    Breakdown seconds;
    machine.threads = study->team_sizes[size];
    if (!replay_run(&seconds, profile, size > 0 ? &variant : VARIANTS, &machine, error)) {
      return false;
    }
    study->measured[size][number].model = seconds.total + serial;
  }
  return true;
}

static bool study_model(ScalingStudy *study, Sim *sim, TrialSettings settings, Error *error) {
  TeamProfile profile;
  const TrialSpec alone = {sim, VARIANTS, 1, settings.steps, .history = &study->timed};
  bool ok =
      trial_profile_tasks(&profile, alone, MIN(settings.repeats + 1, MOST_PROFILE_RUNS), error);
  for (int variant = 0; ok && variant < VARIANT_COUNT; variant++) {
    ok = variant_model(study, &profile, variant, settings, error);
  }
  for (int threads = 2; ok && threads <= MODEL_THREADS; threads++) {
    ok = replay_balance(&study->balance[threads], &profile, threads, error);
  }
  profile_free(&profile);
  return ok;
}

/* Doublings; and as in the paper, the sizes between that it has. */
static void team_sizes_list(ScalingStudy *study, int most, bool as_in_paper) {
  for (int threads = 1, size = 0; threads < most; threads++) {
    const bool modelled = size < MODEL_SIZE_COUNT && threads == MODEL_SIZES[size];
    size += modelled;
    if ((threads & (threads - 1)) == 0 || (as_in_paper && modelled)) {
      study->team_sizes[study->team_size_count++] = threads;
    }
  }
  study->team_sizes[study->team_size_count++] = most;
}

static bool mesh_make_finest(Sim *sim, Error *error) {
  bool changed = false;
  demand_finest(&sim->state.grid);
  return !sim->controls.adaptive || sim_adapt(sim, &changed, error);
}

static bool study_run(ScalingStudy *study, TrialSettings settings, int most_threads, Error *error) {
  Sim *sim = drape_sim_create(study->input.scene, most_threads, error);
  if (!sim) {
    return false;
  }
  team_sizes_list(study, sim->team.max_threads, settings.as_in_paper);
  Run warm_up = run_to_time(sim, settings.start);
  warm_up.after_step = warm_up_record;

  const bool ok = (!settings.as_in_paper || mesh_make_finest(sim, error)) &&
                  particle_history_add(&study->history, sim, error) &&
                  run_drive(&(WarmUp){warm_up, study}.run, error) &&
                  study_time(study, sim, settings, error) &&
                  study_model(study, sim, settings, error);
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
  return ok && (settings.as_in_paper || studies_write(studies, experiment->folder, error));
}

void studies_free(ScalingStudies *studies) {
  for (size_t r = 0; r < studies->count; r++) {
    drape_scene_destroy(studies->items[r].input.scene);
    free(studies->items[r].history.items);
    free(studies->items[r].timed.items);
  }
  free(studies->items);
}
