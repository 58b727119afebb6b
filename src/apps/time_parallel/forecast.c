#include "apps/time_parallel/forecast.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"
#include "io/output/results.h"

static const double SWINGS = 7.5; /* in the whole run */

double speed_up_naive(double ratio, size_t ranks) {
  return ratio * (double)ranks / (ratio + (double)ranks);
}

double speed_up_uniform(double ratio, size_t ranks) {
  return ratio * (double)ranks / (ratio + (double)ranks - 1);
}

double speed_up_balanced(double ratio, size_t ranks) {
  return ratio * (1 - pow(1 - 1 / ratio, (double)ranks));
}

/* From -1 to 1, and always the same for one number. */
static double scatter(uint64_t number) {
  const uint64_t GOLDEN = 0x9E3779B97F4A7C15U;
  enum { HALF_BITS = 32, ROUNDS = 3 };
  for (int round = 0; round < ROUNDS; round++) {
    number = (number ^ number >> HALF_BITS) * GOLDEN;
  }
  return 2 * (double)(number >> HALF_BITS) / UINT32_MAX - 1;
}

static Costs frame_costs(const Pricing *pricing, size_t frame) {
  const double share = (double)frame / (double)pricing->frames;
  const double common = 1 + pricing->swing * sin(2 * M_PI * SWINGS * share);
  const double ratio = pricing->ratio * (1 + pricing->drift * (2 * share - 1));
  return (Costs){.fine = common * ratio * (1 + pricing->noise * scatter(2 * frame)),
                 .coarse = common * (1 + pricing->noise * scatter(2 * frame + 1))};
}

/* A leg has made all its frames up to `frame`, by `time`. */
typedef struct {
  size_t frame;
  double time;
} Runner;

typedef struct {
  const Pricing *pricing;
  Partition partition;
  Runner *runners; /* [partition.legs] */
} Race;

/* Lets a leg make the frames that it can finish by `now`. The latest goes no further than `known`.
 */
static void runner_advance(Race *race, size_t leg, size_t known, double now) {
  Partition *partition = &race->partition;
  Runner *runner = &race->runners[leg];
  const size_t end = leg + 1 < partition->begun ? partition->starts[leg + 1] : known;
  while (runner->frame < end) {
    const double cost = frame_costs(race->pricing, runner->frame + 1).fine;
    if (runner->time + cost > now) {
      return;
    }
    runner->time += cost;
    partition_note_fine(partition, ++runner->frame, cost);
  }
}

/* Returns when the last leg ends. */
static double race_run(Race *race) {
  const Pricing *pricing = race->pricing;
  Partition *partition = &race->partition;
  double now = 0, end = 0;
  for (size_t frame = 1; frame < pricing->frames && !partition_is_done(partition); frame++) {
    const double cost = frame_costs(pricing, frame).coarse;
    now += cost;
    partition_note_coarse(partition, frame, cost);
    for (size_t leg = 0; leg < partition->begun; leg++) {
      runner_advance(race, leg, frame, now);
    }
    if (partition_is_due(partition, frame)) {
      race->runners[partition->begun] = (Runner){frame, now + pricing->recovery * pricing->ratio};
      partition_cut(partition, frame);
    }
  }
  for (size_t leg = 0; leg < partition->begun; leg++) {
    runner_advance(race, leg, pricing->frames, INFINITY);
    end = fmax(end, race->runners[leg].time);
  }
  return end;
}

bool forecast_run(Forecast *forecast, const Pricing *pricing, PartitionRule rule, size_t ranks,
                  Error *error) {
  Race race = {.pricing = pricing, .runners = calloc(ranks, sizeof *race.runners)};
  const bool ok = race.runners
                      ? partition_init(&race.partition, rule, pricing->frames, ranks, error)
                      : error_memory(error);
  if (ok && race.runners) {
    Costs total = {0};
    for (size_t frame = 1; frame <= pricing->frames; frame++) {
      const Costs costs = frame_costs(pricing, frame);
      total = (Costs){total.fine + costs.fine, total.coarse + costs.coarse};
    }
    const double end = race_run(&race);
    *forecast = (Forecast){total.fine / end, total.fine / total.coarse, race.partition.begun};
  }
  partition_free(&race.partition);
  free(race.runners);
  return ok;
}

enum { FRAMES = 18000, MOST_RANKS = 512 }; /* ten minutes, at 30 frames a second */

/* K is about what the paper has (its table 5.4), or what our coarse run gives. */
static const struct {
  const char *name, *note;
  Pricing pricing;
} CASES[] = {
    {"steady", "K = 170 and constant costs, as in the paper's bounds", {FRAMES, .ratio = 170}},
    {"varying",
     "K rises from 14 to 26; costs swing by 30 % and scatter by 50 %; recovery takes 5 "
     "frames",
     {FRAMES, 20, .swing = 0.3, .drift = 0.3, .noise = 0.5, .recovery = 5}}};

static bool series_run(Results *results, Chart *chart, size_t which, PartitionKind kind,
                       Error *error) {
  const Pricing *pricing = &CASES[which].pricing;
  chart_add_series(chart, label_of("%s cuts", PARTITION_NAMES[kind]), STROKE_MARKED,
                   colour_category(kind));
  for (size_t ranks = 2; ranks <= MOST_RANKS; ranks *= 2) {
    Forecast forecast;
    if (!forecast_run(&forecast, pricing, (PartitionRule){kind, .ratio = pricing->ratio}, ranks,
                      error)) {
      return false;
    }
    chart_add(chart, (Datum){.x = (double)ranks, .y = forecast.speed_up});
    results_add(results, "%s,%s,%zu,%g,%g,%g,%g\n", CASES[which].name, PARTITION_NAMES[kind], ranks,
                forecast.ratio, forecast.speed_up, speed_up_uniform(forecast.ratio, ranks),
                speed_up_balanced(forecast.ratio, ranks));
  }
  return true;
}

static bool case_run(Results *results, size_t which, Error *error) {
  Chart chart = {.title = label_of("Speed-up in time, modelled and not measured"),
                 .note = label_of("%s", CASES[which].note),
                 .x_label = "Ranks",
                 .y_label = "Modelled speed-up",
                 .x_kind = AXIS_DOUBLING,
                 .y_kind = AXIS_LOG};
  bool ok = true;
  for (PartitionKind kind = 0; ok && kind < PARTITION_GIVEN; kind++) {
    ok = series_run(results, &chart, which, kind, error);
  }
  chart_add_series(&chart, label_of("upper bound (5.6)"), STROKE_DASHED,
                   colour_category(PARTITION_GIVEN));
  for (size_t ranks = 2; ranks <= MOST_RANKS; ranks *= 2) {
    chart_add(&chart, (Datum){.x = (double)ranks,
                              .y = speed_up_balanced(CASES[which].pricing.ratio, ranks)});
  }
  results_chart(results, chart, label_of("projection-%s.png", CASES[which].name).text);
  return ok;
}

bool forecast_write(const char *folder, Error *error) {
  Results results = {.folder = folder};
  if (!folder_prepare(folder, error)) {
    return false;
  }
  results_table(&results, "projection.csv",
                "costs,partition,ranks,K,modelled_speed_up,bound_5_4,bound_5_6");
  bool ok = true;
  for (size_t which = 0; ok && which < COUNT_OF(CASES); which++) {
    ok = case_run(&results, which, error);
  }
  return results_end(&results, ok ? error : &(Error){0}) && ok;
}
