/* The result of the cantilever test as a table, a chart and JSON. */
#include "apps/lab/cantilever.h"
#include "io/export/csv.h"

static void droop_tabulate(Csv *csv, const Droop *droop) {
  for (int k = 0; droop->length > 0 && k < DROOP_POINTS; k++) {
    csv_number(csv, droop->length);
    csv_number(csv, droop->line[k].reach);
    csv_number(csv, droop->line[k].drop);
    csv_end_row(csv);
  }
}

static Datum datum_of(Offset offset) {
  return (Datum){.x = offset.reach / MILLIMETRE, .y = -offset.drop / MILLIMETRE};
}

static void droop_plot(Chart *chart, const Droop *droop) {
  if (droop->length > 0) {
    chart_add_series(chart, label_of("overhang %s mm", millimetres_text(droop->length).text),
                     STROKE_PLAIN, colour_category((size_t)chart->series_count));
    for (int k = 0; k < DROOP_POINTS; k++) {
      chart_add(chart, datum_of(droop->line[k]));
    }
  }
}

static bool cantilever_chart(const Cantilever *test, const Lab *lab, const Fabric *fabric,
                             Error *error) {
  Chart chart = {.title = label_of("Cantilever test of %s", fabric->name),
                 .note =
                     label_of("Simulated, at %s degrees to the warp. The bending length is %s mm.",
                              number_text(test->settings.angle / DEGREE).text,
                              millimetres_text(test->bending_length).text),
                 .x_label = "reach (mm)",
                 .y_label = "height (mm)",
                 .to_scale = true};
  droop_plot(&chart, &test->standard);
  droop_plot(&chart, &test->chosen);
  const double length = test->standard.length;
  chart_add_series(&chart, label_of("41.5 degrees"), STROKE_DASHED, FAINT_TEXT_COLOUR);
  chart_add(&chart, (Datum){0});
  chart_add(&chart, datum_of((Offset){length * cos(CANTILEVER_CHORD_ANGLE),
                                      length * sin(CANTILEVER_CHORD_ANGLE)}));
  return chart_write(&chart, lab_path(lab, "profile.png").text, error);
}

bool cantilever_write(const Cantilever *test, const Lab *lab, const Fabric *fabric, Error *error) {
  Csv csv;
  if (!csv_begin(&csv, lab_path(lab, "profile.csv").text, "overhang (m),reach (m),drop (m)",
                 error)) {
    return false;
  }
  droop_tabulate(&csv, &test->standard);
  droop_tabulate(&csv, &test->chosen);
  return csv_commit(&csv, error) && cantilever_chart(test, lab, fabric, error);
}

json_t *cantilever_json(const Cantilever *test, const Fabric *fabric) {
  const bool chosen = test->settings.length > 0;
  const Offset tip = droop_tip(&test->chosen);
  // clang-format off
  return json_pack("{ss sf sf so* so*}",
      "name", fabric->name,
      "angle", test->settings.angle / DEGREE,
      "bending_length", test->bending_length,
      "length", chosen ? json_real(test->settings.length) : NULL,
      "tip", chosen ? json_pack("[ff]", tip.reach, tip.drop) : NULL);
  // clang-format on
}
