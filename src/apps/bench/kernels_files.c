/* The table and the charts of the kernels' experiment. */
#include "apps/bench/kernels.h"
#include "base/unit_factors.h"
#include "io/export/csv.h"
#include "render/draw/colour.h"

static void row_write(Csv *csv, const Roofline *roofline, int drill, Isa isa) {
  const Rating *rating = &roofline->ratings[drill];
  csv_text(csv, isa_name(isa));
  csv_text(csv, DRILLS[drill].name);
  csv_number(csv, rating->operations);
  csv_number(csv, rating->bytes);
  for (Residence residence = RESIDENCE_CACHE; residence < RESIDENCE_COUNT; residence++) {
    csv_number(csv, rating->seconds[isa][residence] / NANOSECOND);
    csv_number(csv, roofline_share(roofline, rating, isa, residence));
  }
  csv_number(csv, roofline->arithmetic[isa]);
  csv_number(csv, roofline->bandwidth);
  csv_end_row(csv);
}

static bool table_write(const Roofline *roofline, const Experiment *experiment, Error *error) {
  Csv csv;
  if (!csv_begin(&csv, experiment_path(experiment, label_of("kernels.csv")).text,
                 "simd,kernel,flops,bytes,cached_ns,arithmetic_share,streamed_ns,memory_share,"
                 "limit_flops_per_s,limit_bytes_per_s",
                 error)) {
    return false;
  }
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    for (int drill = 0; isa_available(isa) && drill < DRILL_COUNT; drill++) {
      row_write(&csv, roofline, drill, isa);
    }
  }
  return csv_commit(&csv, error);
}

static bool shares_draw(const Roofline *roofline, Residence residence, const Experiment *experiment,
                        Error *error) {
  const bool cached = residence == RESIDENCE_CACHE;
  const char *limit = cached ? "arithmetic" : "memory";
  const int side = roofline->rules.sides[residence];
  Chart chart = {
      .title = label_of("Kernels against the machine's %s limit", limit),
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
  return chart_write(&chart, experiment_path(experiment, label_of("%s.png", limit)).text, error);
}

bool roofline_write(const Roofline *roofline, const Experiment *experiment, Error *error) {
  return table_write(roofline, experiment, error) &&
         shares_draw(roofline, RESIDENCE_CACHE, experiment, error) &&
         shares_draw(roofline, RESIDENCE_MEMORY, experiment, error);
}
