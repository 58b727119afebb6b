#include "apps/bench/kernels.h"

#include "apps/bench/census.h"
#include "apps/bench/peak.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "parallel/memory.h"

static const char *const GROUND_CHANGES[GROUND_COUNT] = {[GROUND_LINEAR] = "solver.method=minimize",
                                                         [GROUND_HYSTERESIS] =
                                                             "cloths.0.fabric=cotton-suiting",
                                                         [GROUND_XPBD] = "solver.method=xpbd"};

/* In seconds. A kernel's speed does not depend on the shape, but its census needs a curved one. */
static const double CURVING_TIME = 0.1, FIRST_STEP_TIME = 1e-6;
enum { CACHED_REPEATS = 4, PEAK_ROUNDS = 10000 };

typedef struct {
  Roofline *roofline;
  const Experiment *experiment;
  float *streamed; /* [rules.streamed_floats] */
} Survey;

typedef struct {
  Subject subject;
  Sim *sim;
} Yard;

/* Free the yard even after a failure. */
static bool yard_open(Yard *yard, const Survey *survey, Ground ground, int side, double time,
                      Error *error) {
  const Label size = label_of("cloths.0.particles=%d", side);
  const char *const changes[] = {size.text, GROUND_CHANGES[ground], NULL};
  *yard = (Yard){0};
  return subject_load(&yard->subject, survey->experiment, &BENCH_SCENES[BENCH_SWING], changes,
                      error) &&
         (yard->sim = drape_sim_create(yard->subject.scene, 1, error)) != NULL &&
         drape_sim_advance(yard->sim, time, error);
}

static void yard_free(const Yard *yard) {
  drape_sim_destroy(yard->sim);
  drape_scene_destroy(yard->subject.scene);
}

static void arithmetic_measure(Roofline *roofline, Isa isa) {
  float sink = 1;
  const double start = stopwatch_now();
  const double operations = ISA_SELECT(peak_kernels, isa)->reckon(PEAK_ROUNDS, &sink);
  roofline->arithmetic[isa] =
      fmax(roofline->arithmetic[isa], operations / (stopwatch_now() - start));
}

/* This also empties the caches. */
static void bandwidth_measure(Survey *survey, Isa isa) {
  Roofline *roofline = survey->roofline;
  const double start = thread_seconds();
  const double bytes =
      ISA_SELECT(peak_kernels, isa)->stream(survey->streamed, roofline->rules.streamed_floats);
  roofline->bandwidth = fmax(roofline->bandwidth, bytes / (thread_seconds() - start));
}

/* The limit is measured just before, so that both meet the machine in the same state. A short lap
 * goes by the wall clock, which is quicker to read; a long one by CPU time, as it may be preempted.
 */
static void lap_time(Survey *survey, Sim *sim, int drill, Isa isa, Residence residence) {
  const int repeats = residence == RESIDENCE_CACHE ? CACHED_REPEATS : 1;
  if (residence == RESIDENCE_CACHE) {
    arithmetic_measure(survey->roofline, isa);
  } else {
    bandwidth_measure(survey, isa);
  }
  double (*const now)(void) = residence == RESIDENCE_CACHE ? stopwatch_now : thread_seconds;
  const double start = now();
  drill_sweep(&DRILLS[drill], sim, isa, repeats);
  const double seconds = (now() - start) / repeats / (double)sim->state.grid.active_particles;
  double *best = &survey->roofline->ratings[drill].seconds[isa][residence];
  *best = *best > 0 ? fmin(*best, seconds) : seconds;
}

static bool ground_time(Survey *survey, Ground ground, Residence residence, Error *error) {
  const RooflineRules *rules = &survey->roofline->rules;
  Yard yard;
  const bool ok = yard_open(&yard, survey, ground, rules->sides[residence], FIRST_STEP_TIME, error);
  for (int lap = 0; ok && lap < rules->laps[residence]; lap++) {
    for (int drill = 0; drill < DRILL_COUNT; drill++) {
      for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
        if (DRILLS[drill].ground == ground && isa_available(isa)) {
          lap_time(survey, yard.sim, drill, isa, residence);
        }
      }
    }
  }
  yard_free(&yard);
  return ok;
}

/* The widest instruction set is counted, and stands for all. */
static bool ground_count(const Survey *survey, Ground ground, Error *error) {
  Yard yard;
  bool ok =
      yard_open(&yard, survey, ground, survey->roofline->rules.counted_side, CURVING_TIME, error);
  for (int drill = 0; ok && drill < DRILL_COUNT; drill++) {
    Sim *sim = yard.sim;
    Rating *rating = &survey->roofline->ratings[drill];
    if (DRILLS[drill].ground == ground) {
      operations_watch();
      drill_sweep(&DRILLS[drill], sim, sim->model.solver.simd, 1);
      rating->operations = operations_counted() / (double)sim->state.grid.active_particles;
      ok = traffic_count(&rating->bytes, &DRILLS[drill], sim) || error_memory(error);
    }
  }
  yard_free(&yard);
  return ok;
}

bool roofline_run(Roofline *roofline, const Experiment *experiment, RooflineRules rules,
                  Error *error) {
  static const char *const DETAILS[GROUND_COUNT] = {"a linear fabric", "a KES fabric", "XPBD"};
  *roofline = (Roofline){.rules = rules};
  if (experiment->scene) {
    return error_input(error, NULL, "bench kernels takes no scene, but was given \"%s\"",
                       experiment->scene);
  }
  Survey survey = {roofline, experiment, memory_reserve(rules.streamed_floats)};
  if (!survey.streamed) {
    return error_memory(error);
  }
  /* Pages that were never written would all be the same one. */
  memset(survey.streamed, 0, rules.streamed_floats * sizeof(float));
  bool ok = folder_prepare(experiment->folder, error);
  for (Ground ground = GROUND_LINEAR; ok && ground < GROUND_COUNT; ground++) {
    stint_report((Stint){experiment, 0, 1}, (double)ground / GROUND_COUNT,
                 label_of("%s", DETAILS[ground]));
    ok = ground_count(&survey, ground, error) &&
         ground_time(&survey, ground, RESIDENCE_CACHE, error) &&
         ground_time(&survey, ground, RESIDENCE_MEMORY, error);
  }
  memory_release(survey.streamed, rules.streamed_floats);
  return ok && roofline_write(roofline, experiment, error);
}
