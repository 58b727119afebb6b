#include "apps/bench/kernels.h"

#include "apps/bench/peak.h"
#include "base/stopwatch.h"
#include "parallel/memory.h"

static const char *const GROUND_CHANGES[GROUND_COUNT] = {[GROUND_LINEAR] = "solver.method=minimize",
                                                         [GROUND_HYSTERESIS] =
                                                             "cloths.0.fabric=cotton-suiting",
                                                         [GROUND_XPBD] = "solver.method=xpbd"};

/* In seconds. A kernel's speed does not depend on the shape, but its census needs a curved one. */
static const double CURVING_TIME = 0.1, FIRST_STEP_TIME = 1e-6;
enum { CACHED_REPEATS = 4, PEAK_ROUNDS = 10000 };

/* Free the subject's scene, and the simulation, even after a failure. */
static bool ground_open(Subject *subject, Sim **sim, const Experiment *experiment, Ground ground,
                        int side, double time, Error *error) {
  const Label size = label_of("cloths.0.particles=%d", side);
  const char *const changes[] = {size.text, GROUND_CHANGES[ground], NULL};
  *sim = subject_load(subject, experiment, &BENCH_SCENES[BENCH_SWING], changes, error)
             ? drape_sim_create(subject->scene, 1, error)
             : NULL;
  return *sim && drape_sim_advance(*sim, time, error);
}

static void arithmetic_measure(Roofline *roofline, Isa isa) {
  float sink = 1;
  const double start = stopwatch_now();
  const double operations = ISA_SELECT(peak_kernels, isa)->reckon(PEAK_ROUNDS, &sink);
  roofline->arithmetic[isa] =
      fmax(roofline->arithmetic[isa], operations / (stopwatch_now() - start));
}

/* This also empties the caches. */
static void bandwidth_measure(Roofline *roofline, Isa isa) {
  const double start = thread_seconds();
  const double bytes =
      ISA_SELECT(peak_kernels, isa)->stream(roofline->streamed, roofline->rules.streamed_floats);
  roofline->bandwidth = fmax(roofline->bandwidth, bytes / (thread_seconds() - start));
}

/* The limit is measured just before, so that both meet the machine in the same state. A short lap
 * goes by the wall clock, which is quicker to read; a long one by CPU time, as it may be preempted.
 */
static void lap_time(Roofline *roofline, Sim *sim, int drill, Isa isa, Residence residence) {
  const int repeats = residence == RESIDENCE_CACHE ? CACHED_REPEATS : 1;
  if (residence == RESIDENCE_CACHE) {
    arithmetic_measure(roofline, isa);
  } else {
    bandwidth_measure(roofline, isa);
  }
  double (*const now)(void) = residence == RESIDENCE_CACHE ? stopwatch_now : thread_seconds;
  const double start = now();
  drill_sweep(&DRILLS[drill], sim, isa, repeats);
  const double seconds = (now() - start) / repeats / (double)sim->state.grid.active_particles;
  double *best = &roofline->ratings[drill].seconds[isa][residence];
  *best = *best > 0 ? fmin(*best, seconds) : seconds;
}

static bool ground_time(Roofline *roofline, const Experiment *experiment, Ground ground,
                        Residence residence, Error *error) {
  const RooflineRules *rules = &roofline->rules;
  Subject subject;
  Sim *sim;
  const bool ok = ground_open(&subject, &sim, experiment, ground, rules->sides[residence],
                              FIRST_STEP_TIME, error);
  for (int lap = 0; ok && lap < rules->laps[residence]; lap++) {
    for (int drill = 0; drill < DRILL_COUNT; drill++) {
      for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
        if (DRILLS[drill].ground == ground && isa_available(isa)) {
          lap_time(roofline, sim, drill, isa, residence);
        }
      }
    }
  }
  drape_sim_destroy(sim);
  drape_scene_destroy(subject.scene);
  return ok;
}

/* The widest instruction set is counted, and stands for all. */
static bool ground_count(Roofline *roofline, const Experiment *experiment, Ground ground,
                         Error *error) {
  Subject subject;
  Sim *sim;
  bool ok = ground_open(&subject, &sim, experiment, ground, roofline->rules.counted_side,
                        CURVING_TIME, error);
  for (int drill = 0; ok && drill < DRILL_COUNT; drill++) {
    Rating *rating = &roofline->ratings[drill];
    if (DRILLS[drill].ground == ground) {
      operations_watch();
      drill_sweep(&DRILLS[drill], sim, sim->model.solver.simd, 1);
      rating->operations = operations_counted() / (double)sim->state.grid.active_particles;
      ok = traffic_count(&rating->bytes, &DRILLS[drill], sim) || error_memory(error);
    }
  }
  drape_sim_destroy(sim);
  drape_scene_destroy(subject.scene);
  return ok;
}

static Chart shares_chart(const Roofline *roofline, Residence residence) {
  const bool cached = residence == RESIDENCE_CACHE;

  const int side = roofline->rules.sides[residence];
  Chart chart = {
      .title = label_of("Kernels against the machine's %s limit", cached ? "arithmetic" : "memory"),
      .note = cached ? label_of("%d x %d particles, in cache, on one thread. Each instruction set "
                                "is held against its own multiply-adds.",
                                side, side)
                     : label_of("%d x %d particles, from memory, on one thread, which can move "
                                "%.0f GB/s.",
                                side, side, roofline->bandwidth / GIGABYTE),
      .x_label = "",
      .y_label = "Share of the limit (%)"};
  for (int drill = 0; drill < DRILL_COUNT; drill++) {
    chart_add_group(&chart, label_of("%s", DRILLS[drill].name));
  }
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    if (!isa_available(isa)) {
      continue;
    }
    chart_add_series(&chart, label_of("%s", isa_name(isa)), STROKE_BARS,
                     colour_category((int)isa - ISA_BASELINE));
    for (int drill = 0; drill < DRILL_COUNT; drill++) {
      const double share = roofline_share(roofline, &roofline->ratings[drill], isa, residence);
      chart_add(&chart, (Datum){.x = drill, .y = PERCENT * share});
    }
  }
  return chart;
}

static bool roofline_write(const Roofline *roofline, const char *folder, Error *error) {
  Results results = {.folder = folder};
  results_table(&results, "kernels.csv",
                "simd,kernel,flops,bytes,cached_ns,arithmetic_share,streamed_ns,memory_share,"
                "limit_flops_per_s,limit_bytes_per_s");
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    for (int drill = 0; isa_available(isa) && drill < DRILL_COUNT; drill++) {
      const Rating *rating = &roofline->ratings[drill];
      results_add(&results, "%s,%s,%g,%g,", isa_name(isa), DRILLS[drill].name, rating->operations,
                  rating->bytes);
      for (Residence residence = RESIDENCE_CACHE; residence < RESIDENCE_COUNT; residence++) {
        results_add(&results, "%g,%g,", rating->seconds[isa][residence] / NANOSECOND,
                    roofline_share(roofline, rating, isa, residence));
      }
      results_add(&results, "%g,%g\n", roofline->arithmetic[isa], roofline->bandwidth);
    }
  }
  results_chart(&results, shares_chart(roofline, RESIDENCE_CACHE), "arithmetic.png");
  results_chart(&results, shares_chart(roofline, RESIDENCE_MEMORY), "memory.png");
  return results_end(&results, error);
}

bool roofline_run(Roofline *roofline, const Experiment *experiment, RooflineRules rules,
                  Error *error) {
  static const char *const DETAILS[GROUND_COUNT] = {"a linear fabric", "a KES fabric", "XPBD"};
  *roofline = (Roofline){.rules = rules};
  if (experiment->scene) {
    return error_input(error, NULL, "bench kernels takes no scene, but was given \"%s\"",
                       experiment->scene);
  }
  roofline->streamed = memory_reserve(rules.streamed_floats);
  if (!roofline->streamed) {
    return error_memory(error);
  }
  /* Pages that were never written would all be the same one. */
  memset(roofline->streamed, 0, rules.streamed_floats * sizeof(float));
  bool ok = folder_prepare(experiment->folder, error);
  for (Ground ground = GROUND_LINEAR; ok && ground < GROUND_COUNT; ground++) {
    progress_update(experiment->progress, (double)ground / GROUND_COUNT, "%s", DETAILS[ground]);
    ok = ground_count(roofline, experiment, ground, error) &&
         ground_time(roofline, experiment, ground, RESIDENCE_CACHE, error) &&
         ground_time(roofline, experiment, ground, RESIDENCE_MEMORY, error);
  }
  memory_release(roofline->streamed, rules.streamed_floats);
  return ok && roofline_write(roofline, experiment->folder, error);
}
