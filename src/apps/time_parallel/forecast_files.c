#include "apps/time_parallel/forecast.h"
#include "base/array.h"
#include "base/path.h"
#include "io/export/csv.h"
#include "render/chart/chart.h"
#include "render/draw/colour.h"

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

static bool series_run(Csv *csv, Chart *chart, size_t which, PartitionKind kind, Error *error) {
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
    csv_text(csv, CASES[which].name);
    csv_text(csv, PARTITION_NAMES[kind]);
    csv_count(csv, ranks);
    const double numbers[] = {forecast.ratio, forecast.speed_up,
                              speed_up_uniform(forecast.ratio, ranks),
                              speed_up_balanced(forecast.ratio, ranks)};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) {
      csv_number(csv, numbers[k]);
    }
    csv_end_row(csv);
  }
  return true;
}

static bool case_run(Csv *csv, const char *folder, size_t which, Error *error) {
  Chart chart = {.title = label_of("Speed-up in time, modelled and not measured"),
                 .note = label_of("%s", CASES[which].note),
                 .x_label = "Ranks",
                 .y_label = "Modelled speed-up",
                 .x_kind = AXIS_DOUBLING,
                 .y_kind = AXIS_LOG};
  bool ok = true;
  for (PartitionKind kind = 0; ok && kind < PARTITION_GIVEN; kind++) {
    ok = series_run(csv, &chart, which, kind, error);
  }
  chart_add_series(&chart, label_of("upper bound (5.6)"), STROKE_DASHED,
                   colour_category(PARTITION_GIVEN));
  for (size_t ranks = 2; ranks <= MOST_RANKS; ranks *= 2) {
    chart_add(&chart, (Datum){.x = (double)ranks,
                              .y = speed_up_balanced(CASES[which].pricing.ratio, ranks)});
  }
  const Path path = path_join(folder, label_of("projection-%s.png", CASES[which].name).text);
  Error later;
  return chart_write(&chart, path.text, ok ? error : &later) && ok;
}

bool forecast_write(const char *folder, Error *error) {
  const Path path = path_join(folder, "projection.csv");
  Csv csv;
  if (!folder_prepare(folder, error) ||
      !csv_begin(&csv, path.text, "costs,partition,ranks,K,modelled_speed_up,bound_5_4,bound_5_6",
                 error)) {
    return false;
  }
  for (size_t which = 0; which < COUNT_OF(CASES); which++) {
    if (!case_run(&csv, folder, which, error)) {
      file_abandon(&csv.file);
      return false;
    }
  }
  return csv_commit(&csv, error);
}
