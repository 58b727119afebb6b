/* drape bench: runs an experiment into an output directory, and prints the heart of its result. */
#include <stdio.h>

#include "apps/bench/kernels.h"
#include "apps/bench/meshes.h"
#include "apps/bench/schedules.h"
#include "apps/bench/solvers.h"
#include "apps/cli/commands.h"

static const double TRUSTED_SPREAD = 1.3; /* the slowest of some laps over the fastest */

static Experiment experiment_begin(const Options *options, Progress *progress) {
  *progress = progress_begin("measuring", options->quiet);
  return (Experiment){options->scene, options->overrides, options->folder, options->threads,
                      progress};
}

static void standing_print(const Race *race, int size, int contender) {
  const Standing *standing = &race->measured[size][contender];
  const Breakdown *seconds = &standing->median.seconds;
  printf("  %-9s %7d %8.4f %8.4f %8.4f %8.2f %9.3f %6.1f %% %6.1f %%",
         size == 0 ? "any" : CONTENDERS[contender].name, race->sizes[size], seconds->total,
         standing->least, standing->most, race_speed_up(race, seconds->total),
         breakdown_imbalance(seconds), PERCENT * seconds->serial / seconds->total,
         PERCENT * seconds->parallel / seconds->total);
  if (size > 0) {
    printf(" %12.1f", race_speed_up(race, race->modelled[MODEL_SIZE_COUNT - 1][contender].total));
  }
  putchar('\n');
}

static void balance_print(const Race *race) {
  double worst = 0;
  int where = 0;
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const double imbalance = race->dealt[threads].listed_busiest / race->dealt[threads].listed_mean;
    where = imbalance > worst ? threads : where;
    worst = fmax(worst, imbalance);
  }
  printf("  Of 2 to %d threads, active balances worst on %d: the busiest has %.1f %% over the "
         "mean.\n\n",
         MODEL_THREADS, where, PERCENT * (worst - 1));
}

static void race_print(const Race *race, const RaceRules *rules) {
  printf("%s: %d steps from t = %g s, with %zu active particles\n", race->subject.name.text,
         rules->steps, rules->start, race->headcounts.items[race->headcounts.count - 1].particles);
  printf("  schedule  threads   time/s  least/s   most/s speed-up imbalance   serial parallel"
         "  model at %d\n",
         MODEL_THREADS);
  standing_print(race, 0, ACTIVE_CONTENDER);
  for (int contender = 0; race->size_count > 1 && contender < CONTENDER_COUNT; contender++) {
    standing_print(race, race->size_count - 1, contender);
  }
  balance_print(race);
}

static void spread_check(const Race *race) {
  double spread = 1;
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    spread = fmax(spread, race_finals(race)[contender].most / race_finals(race)[contender].least);
  }
  if (spread > TRUSTED_SPREAD) {
    warning_print("%s: identical trials differ in time by a factor of %.1f; is the machine idle?",
                  race->subject.name.text, spread);
  }
}

static void folder_print(const Options *options) {
  fflush(stdout);
  fprintf(stderr, "tables and charts are in %s\n", options->folder);
}

bool command_bench_schedules(const Options *options, Error *error) {
  Progress progress;
  const Experiment experiment = experiment_begin(options, &progress);
  Races races;
  const bool ok = races_run(&races, &experiment,
                            (RaceRules){options->start, options->steps, options->repeats}, error);
  progress_end(&progress);
  for (size_t r = 0; ok && r < races.count; r++) {
    spread_check(&races.races[r]);
  }
  if (ok && !options->quiet) {
    for (size_t r = 0; r < races.count; r++) {
      race_print(&races.races[r], &races.rules);
    }
    folder_print(options);
  }
  races_free(&races);
  return ok;
}

static void comparison_print(const Comparison *comparison) {
  printf("%s: %g s of motion\n", comparison->subject.name.text,
         comparison->subject.scene->duration);
  puts("                                            active particles           errors/mm\n"
       "  mesh            grid   time/s speed-up   least    mean    most distance  centre   depth");
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    const Verdict *verdict = &comparison->verdicts[meshing];
    printf("  %-8s %11s %8.3f %8.2f %7zu %7.0f %7zu %8.2f %7.2f %7.2f\n", MESHING_NAMES[meshing],
           label_of("%d x %d", verdict->grid[WARP], verdict->grid[WEFT]).text, verdict->seconds,
           comparison_speed_up(comparison, meshing), verdict->least_particles,
           verdict->mean_particles, verdict->most_particles, verdict->distance / MILLIMETRE,
           verdict->centre_shift / MILLIMETRE, verdict->penetration / MILLIMETRE);
  }
  putchar('\n');
}

bool command_bench_adapt(const Options *options, Error *error) {
  Progress progress;
  const Experiment experiment = experiment_begin(options, &progress);
  Comparisons comparisons;
  const bool ok = comparisons_run(&comparisons, &experiment, error);
  progress_end(&progress);
  if (ok && !options->quiet) {
    for (size_t c = 0; c < comparisons.count; c++) {
      comparison_print(&comparisons.list[c]);
    }
    folder_print(options);
  }
  comparisons_free(&comparisons);
  return ok;
}

bool command_bench_solvers(const Options *options, Error *error) {
  Progress progress;
  const Experiment experiment = experiment_begin(options, &progress);
  Costs costs;
  const bool ok = solvers_compare(&costs, &experiment, error);
  progress_end(&progress);
  if (ok && !options->quiet) {
    puts("  solver          setting            CPU time/s  error/mm  strain");
    for (const Cost *cost = costs.list; cost < costs.list + costs.count; cost++) {
      printf("  %-15s %-18s %10.3f %9.2f %5.2f %%\n", METHOD_NAMES[cost->method],
             cost->setting.text, cost->seconds, cost->error / MILLIMETRE, PERCENT * cost->strain);
    }
    folder_print(options);
  }
  return ok;
}

static void ratings_print(const Roofline *roofline, Isa isa) {
  printf("%s: one thread can do %.0f GFLOP/s, and move %.1f GB/s\n", isa_name(isa),
         roofline->arithmetic[isa] * NANOSECOND, roofline->bandwidth / GIGABYTE);
  puts("  for a particle and pass            in cache           from memory\n"
       "  kernel        flops bytes      ns of arithmetic      ns of memory");
  for (int drill = 0; drill < DRILL_COUNT; drill++) {
    const Rating *rating = &roofline->ratings[drill];
    printf("  %-13s %5.0f %5.0f %7.2f %11.0f %% %7.2f %7.0f %%\n", DRILLS[drill].name,
           rating->operations, rating->bytes, rating->seconds[isa][RESIDENCE_CACHE] / NANOSECOND,
           PERCENT * roofline_share(roofline, rating, isa, RESIDENCE_CACHE),
           rating->seconds[isa][RESIDENCE_MEMORY] / NANOSECOND,
           PERCENT * roofline_share(roofline, rating, isa, RESIDENCE_MEMORY));
  }
  putchar('\n');
}

bool command_bench_kernels(const Options *options, Error *error) {
  Progress progress;
  const Experiment experiment = experiment_begin(options, &progress);
  Roofline roofline;
  const bool ok = roofline_run(&roofline, &experiment, USUAL_ROOFLINE, error);
  progress_end(&progress);
  if (ok && isnan(roofline.ratings[0].operations)) {
    warning_print("operations cannot be counted here: that needs the trap flag of x86-64 Linux");
  }
  if (ok && !options->quiet) {
    for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
      if (isa_available(isa)) {
        ratings_print(&roofline, isa);
      }
    }
    folder_print(options);
  }
  return ok;
}
