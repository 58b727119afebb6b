#include "apps/bench/roofline.h"

#include "apps/bench/peak.h"
#include "base/stopwatch.h"
#include "parallel/memory.h"

static const char *const FIXTURE_CHANGES[FIXTURE_COUNT] = {
    [FIXTURE_LINEAR] = "solver.method=minimize",
    [FIXTURE_HYSTERESIS] = "cloths.0.fabric=cotton-suiting",
    [FIXTURE_XPBD] = "solver.method=xpbd"};

/* In seconds. Kernels skip some work on flat cloth, so they are counted, and timed in cache, on
 * curved cloth. Their speed from memory does not depend on that. */
static const double CURVING_TIME = 0.1, FIRST_STEP_TIME = 1e-6;
enum { CACHED_REPEATS = 4, PEAK_ROUNDS = 10000 };

/* Free the input's scene, and the simulation, even after a failure. */
static bool fixture_open(BenchScene *input, Sim **sim, const Experiment *experiment,
                         Fixture fixture, int side, double time, Error *error) {
  const Label size = label_of("cloths.0.particles=%d", side);
  const char *const changes[] = {size.text, FIXTURE_CHANGES[fixture], NULL};
  *sim = bench_scene_load(input, experiment, &BENCH_SCENES[BENCH_SWING], changes, error)
             ? drape_sim_create(input->scene, 1, error)
             : NULL;
  return *sim && drape_sim_advance(*sim, time, error);
}

static void arithmetic_measure(Roofline *roofline, Isa isa) {
  float sink = 1;
  const double start = stopwatch_now();
  const double operations = ISA_SELECT(peak_kernels, isa)->multiply_add(PEAK_ROUNDS, &sink);
  roofline->arithmetic[isa] =
      fmax(roofline->arithmetic[isa], operations / (stopwatch_now() - start));
}

/* This also empties the caches. */
static void bandwidth_measure(Roofline *roofline, Isa isa) {
  const double start = thread_seconds();
  const double bytes =
      ISA_SELECT(peak_kernels, isa)->stream(roofline->streamed, roofline->settings.streamed_floats);
  roofline->bandwidth = fmax(roofline->bandwidth, bytes / (thread_seconds() - start));
}

/* The limit is measured just before, so that both meet the machine in the same state. A short trial
 * goes by the wall clock, which is quicker to read; a long one by CPU time, as it may be preempted.
 */
static void kernel_time(Roofline *roofline, Sim *sim, int kernel, Isa isa, MemoryLevel level) {
  const int repeats = level == IN_CACHE ? CACHED_REPEATS : 1;
  if (level == IN_CACHE) {
    arithmetic_measure(roofline, isa);
  } else {
    bandwidth_measure(roofline, isa);
  }
  double (*const now)(void) = level == IN_CACHE ? stopwatch_now : thread_seconds;
  const double start = now();
  microbenchmark_run(&MICROBENCHMARKS[kernel], sim, isa, repeats);
  const double seconds = (now() - start) / repeats / (double)sim->state.grid.active_particles;
  double *best = &roofline->kernels[kernel].seconds[isa][level];
  *best = *best > 0 ? fmin(*best, seconds) : seconds;
}

static bool fixture_time(Roofline *roofline, const Experiment *experiment, Fixture fixture,
                         MemoryLevel level, Error *error) {
  const RooflineSettings *settings = &roofline->settings;
  BenchScene input;
  Sim *sim;
  const bool ok = fixture_open(&input, &sim, experiment, fixture, settings->sides[level],
                               level == IN_CACHE ? CURVING_TIME : FIRST_STEP_TIME, error);
  for (int trial = 0; ok && trial < settings->trials[level]; trial++) {
    for (int kernel = 0; kernel < KERNEL_COUNT; kernel++) {
      for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
        if (MICROBENCHMARKS[kernel].fixture == fixture && isa_available(isa)) {
          kernel_time(roofline, sim, kernel, isa, level);
        }
      }
    }
  }
  drape_sim_destroy(sim);
  drape_scene_destroy(input.scene);
  return ok;
}

/* The widest instruction set is counted, and stands for all. */
static bool fixture_count(Roofline *roofline, const Experiment *experiment, Fixture fixture,
                          Error *error) {
  BenchScene input;
  Sim *sim;
  bool ok = fixture_open(&input, &sim, experiment, fixture, roofline->settings.counted_side,
                         CURVING_TIME, error);
  for (int kernel = 0; ok && kernel < KERNEL_COUNT; kernel++) {
    KernelResult *result = &roofline->kernels[kernel];
    if (MICROBENCHMARKS[kernel].fixture == fixture) {
      flop_count_begin();
      microbenchmark_run(&MICROBENCHMARKS[kernel], sim, sim->model.solver.simd, 1);
      result->operations = flop_count_end() / (double)sim->state.grid.active_particles;
      ok = traffic_count(&result->bytes, &MICROBENCHMARKS[kernel], sim) || error_memory(error);
    }
  }
  drape_sim_destroy(sim);
  drape_scene_destroy(input.scene);
  return ok;
}

static Chart shares_chart(const Roofline *roofline, MemoryLevel level) {
  const bool cached = level == IN_CACHE;

  const int side = roofline->settings.sides[level];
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
  for (int kernel = 0; kernel < KERNEL_COUNT; kernel++) {
    chart_add_group(&chart, label_of("%s", MICROBENCHMARKS[kernel].name));
  }
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    if (!isa_available(isa)) {
      continue;
    }
    chart_add_series(&chart, label_of("%s", isa_name(isa)), STROKE_BARS,
                     colour_category((int)isa - ISA_BASELINE));
    for (int kernel = 0; kernel < KERNEL_COUNT; kernel++) {
      const double share = roofline_share(roofline, &roofline->kernels[kernel], isa, level);
      chart_add(&chart, (Datum){.x = kernel, .y = PERCENT * share});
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
    for (int kernel = 0; isa_available(isa) && kernel < KERNEL_COUNT; kernel++) {
      const KernelResult *result = &roofline->kernels[kernel];
      results_add(&results, "%s,%s,%g,%g,", isa_name(isa), MICROBENCHMARKS[kernel].name,
                  result->operations, result->bytes);
      for (MemoryLevel level = IN_CACHE; level < MEMORY_LEVELS; level++) {
        results_add(&results, "%g,%g,", result->seconds[isa][level] / NANOSECOND,
                    roofline_share(roofline, result, isa, level));
      }
      results_add(&results, "%g,%g\n", roofline->arithmetic[isa], roofline->bandwidth);
    }
  }
  results_chart(&results, shares_chart(roofline, IN_CACHE), "arithmetic.png");
  results_chart(&results, shares_chart(roofline, IN_MEMORY), "memory.png");
  return results_end(&results, error);
}

bool roofline_run(Roofline *roofline, const Experiment *experiment, RooflineSettings settings,
                  Error *error) {
  static const char *const DETAILS[FIXTURE_COUNT] = {"a linear fabric", "a KES fabric", "XPBD"};
  *roofline = (Roofline){.settings = settings};
  if (experiment->scene) {
    return error_input(error, NULL, "bench kernels takes no scene, but was given \"%s\"",
                       experiment->scene);
  }
  roofline->streamed = memory_reserve(settings.streamed_floats);
  if (!roofline->streamed) {
    return error_memory(error);
  }
  /* Pages that were never written would all be the same one. */
  memset(roofline->streamed, 0, settings.streamed_floats * sizeof(float));
  bool ok = folder_prepare(experiment->folder, error);
  for (Fixture fixture = FIXTURE_LINEAR; ok && fixture < FIXTURE_COUNT; fixture++) {
    progress_update(experiment->progress, (double)fixture / FIXTURE_COUNT, "%s", DETAILS[fixture]);
    ok = fixture_count(roofline, experiment, fixture, error) &&
         fixture_time(roofline, experiment, fixture, IN_CACHE, error) &&
         fixture_time(roofline, experiment, fixture, IN_MEMORY, error);
  }
  memory_release(roofline->streamed, settings.streamed_floats);
  return ok && roofline_write(roofline, experiment->folder, error);
}
