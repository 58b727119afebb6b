/* The tables and charts of the adaptivity experiment. */
#include "apps/bench/meshes.h"
#include "base/array.h"
#include "base/unit_factors.h"
#include "io/export/csv.h"
#include "render/draw/colour.h"

static void verdict_write(Csv *csv, const Comparison *comparison, Meshing meshing) {
  const Verdict *verdict = &comparison->verdicts[meshing];
  csv_text(csv, comparison->subject.name.text);
  csv_text(csv, MESHING_NAMES[meshing]);
  csv_text(csv, label_of("%dx%d", verdict->grid[WARP], verdict->grid[WEFT]).text);
  csv_count(csv, (size_t)comparison->threads);
  csv_number(csv, verdict->seconds);
  csv_number(csv, comparison_speed_up(comparison, meshing));
  csv_count(csv, verdict->headcounts.count - 1);
  csv_count(csv, verdict->iterations);
  csv_count(csv, verdict->least_particles);
  csv_count(csv, (size_t)llround(verdict->mean_particles));
  csv_count(csv, verdict->most_particles);
  csv_number(csv, verdict->distance);
  csv_number(csv, verdict->centre_shift);
  csv_number(csv, verdict->penetration);
  csv_end_row(csv);
}

static void particles_write(Csv *csv, const Comparison *comparison, Meshing meshing) {
  const Headcounts *headcounts = &comparison->verdicts[meshing].headcounts;
  for (size_t k = 0; k < headcounts->count; k++) {
    csv_text(csv, comparison->subject.name.text);
    csv_text(csv, MESHING_NAMES[meshing]);
    csv_number(csv, headcounts->items[k].time);
    csv_count(csv, headcounts->items[k].particles);
    csv_end_row(csv);
  }
}

static bool tables_write(const Comparisons *comparisons, const Experiment *experiment,
                         Error *error) {
  static const struct {
    const char *name, *header;
    void (*write)(Csv *csv, const Comparison *comparison, Meshing meshing);
  } TABLES[] = {{"meshes",
                 "scene,mesh,grid,threads,time_s,speed_up,steps,iterations,least_particles,"
                 "mean_particles,most_particles,distance_m,centre_shift_m,penetration_m",
                 verdict_write},
                {"mesh-particles", "scene,mesh,time_s,active_particles", particles_write}};
  for (size_t t = 0; t < COUNT_OF(TABLES); t++) {
    const Path path = experiment_path(experiment, label_of("%s.csv", TABLES[t].name));
    Csv csv;
    if (!csv_begin(&csv, path.text, TABLES[t].header, error)) {
      return false;
    }
    for (size_t c = 0; c < comparisons->count; c++) {
      for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
        TABLES[t].write(&csv, &comparisons->list[c], meshing);
      }
    }
    if (!csv_commit(&csv, error)) {
      return false;
    }
  }
  return true;
}

static Label meshing_label(const Comparison *comparison, Meshing meshing) {
  const int *grid = comparison->verdicts[meshing].grid;
  return label_of("%s, %d x %d", MESHING_NAMES[meshing], grid[WARP], grid[WEFT]);
}

static void time_plot(Chart *chart, const Comparison *comparison) {
  *chart = (Chart){.title = label_of("%s: time to simulate %s s", comparison->subject.name.text,
                                     number_text(comparison->subject.scene->duration).text),
                   .note = label_of("One run of each, on %d thread%s.", comparison->threads,
                                    comparison->threads == 1 ? "" : "s"),
                   .x_label = "Mesh",
                   .y_label = "Time (s)"};
  chart_add_series(chart, (Label){""}, STROKE_BARS, colour_category(0));
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    chart_add_group(chart, meshing_label(comparison, meshing));
    chart_add(chart, (Datum){.x = meshing, .y = comparison->verdicts[meshing].seconds});
  }
}

static void errors_plot(Chart *chart, const Comparison *comparison) {
  static const char *const ERRORS[] = {"RMS distance", "Shift of the centre of mass",
                                       "Deepest penetration"};
  *chart = (Chart){.title = label_of("%s: errors", comparison->subject.name.text),
                   .note = label_of("Distance and shift are from the fine result at the end, so "
                                    "that has none. Penetration is sampled across faces."),
                   .x_label = "",
                   .y_label = "Error (mm)"};
  for (size_t e = 0; e < COUNT_OF(ERRORS); e++) {
    chart_add_group(chart, label_of("%s", ERRORS[e]));
  }
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    const Verdict *verdict = &comparison->verdicts[meshing];
    const double errors[] = {verdict->distance, verdict->centre_shift, verdict->penetration};
    chart_add_series(chart, meshing_label(comparison, meshing), STROKE_BARS,
                     colour_category(meshing));
    for (size_t e = 0; e < COUNT_OF(errors); e++) {
      chart_add(chart, (Datum){.x = (double)e, .y = errors[e] / MILLIMETRE});
    }
  }
}

static void particles_plot(Chart *chart, const Comparison *comparison) {
  *chart =
      (Chart){.title = label_of("%s: active particles over time", comparison->subject.name.text),
              .x_label = "Simulated time (s)",
              .y_label = "Active particles"};
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    chart_add_series(chart, meshing_label(comparison, meshing), STROKE_PLAIN,
                     colour_category(meshing));
    headcounts_plot(&comparison->verdicts[meshing].headcounts, chart);
  }
}

static bool charts_write(const Comparison *comparison, const Experiment *experiment, Error *error) {
  static const struct {
    const char *name;
    void (*plot)(Chart *chart, const Comparison *comparison);
  } CHARTS[] = {{"mesh-time", time_plot}, {"errors", errors_plot}, {"particles", particles_plot}};
  bool ok = true;
  for (size_t c = 0; ok && c < COUNT_OF(CHARTS); c++) {
    const Label file = label_of("%s-%s.png", comparison->subject.name.text, CHARTS[c].name);
    Chart chart;
    CHARTS[c].plot(&chart, comparison);
    ok = chart_write(&chart, experiment_path(experiment, file).text, error);
  }
  return ok;
}

bool comparisons_write(const Comparisons *comparisons, const Experiment *experiment, Error *error) {
  bool ok = tables_write(comparisons, experiment, error);
  for (size_t c = 0; ok && c < comparisons->count; c++) {
    ok = charts_write(&comparisons->list[c], experiment, error);
  }
  return ok;
}
