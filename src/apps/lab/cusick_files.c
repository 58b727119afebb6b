/* The result of one fabric's Cusick test as a table, a chart and JSON. */
#include "apps/lab/cusick.h"
#include "io/export/csv.h"

enum { MOST_STARTS_SHOWN = 8 };

static void ray_plot(Chart *chart, int ray, double reach) {
  const double angle = 2 * M_PI * ray / SILHOUETTE_RAYS, radius = reach / CENTIMETRE;
  chart_add(chart, (Datum){.x = radius * cos(angle), .y = radius * sin(angle)});
}

static void silhouette_plot(Chart *chart, const Silhouette *silhouette) {
  for (int ray = 0; ray <= SILHOUETTE_RAYS; ray++) {
    ray_plot(chart, ray, silhouette->reach[ray % SILHOUETTE_RAYS]);
  }
}

static void circle_plot(Chart *chart, Label name, double diameter) {
  chart_add_series(chart, name, STROKE_DASHED, FAINT_TEXT_COLOUR);
  for (int ray = 0; ray <= SILHOUETTE_RAYS; ray++) {
    ray_plot(chart, ray, diameter / 2);
  }
}

static bool shadow_chart(const Cusick *test, const Lab *lab, const Fabric *fabric, Error *error) {
  Chart chart = {.title = label_of("Cusick test of %s", fabric->name),
                 .note = label_of("Simulated shadows. The drape coefficient is %s, with a standard "
                                  "deviation of %s.",
                                  share_text(test->mean).text, share_text(test->deviation).text),
                 .x_label = "along the warp (cm)",
                 .y_label = "along the weft (cm)",
                 .to_scale = true};
  for (int start = 0; start < test->settings.starts && start < MOST_STARTS_SHOWN; start++) {
    const Drape *drape = &test->drapes[start];
    chart_add_series(&chart,
                     label_of("seed %d: %s, %d nodes", test->settings.seed + start,
                              share_text(drape->coefficient).text, drape->nodes),
                     STROKE_PLAIN, colour_category((size_t)start));
    silhouette_plot(&chart, &drape->silhouette);
  }
  circle_plot(&chart, label_of("disc, and flat specimen"), CUSICK_DISC);
  circle_plot(&chart, (Label){""}, test->settings.specimen);
  chart_add_series(&chart, (Label){""}, STROKE_SHADED, colour_category(0));
  silhouette_plot(&chart, &test->drapes[0].silhouette);
  return chart_write(&chart, lab_path(lab, "shadow.png").text, error);
}

bool cusick_write(const Cusick *test, const Lab *lab, const Fabric *fabric, Error *error) {
  Csv csv;
  if (!csv_begin(&csv, lab_path(lab, "shadow.csv").text, "seed,angle (degrees),radius (m)",
                 error)) {
    return false;
  }
  for (int start = 0; start < test->settings.starts; start++) {
    for (int ray = 0; ray < SILHOUETTE_RAYS; ray++) {
      csv_count(&csv, (size_t)test->settings.seed + (size_t)start);
      csv_number(&csv, 2 * M_PI * ray / SILHOUETTE_RAYS / DEGREE);
      csv_number(&csv, test->drapes[start].silhouette.reach[ray]);
      csv_end_row(&csv);
    }
  }
  return csv_commit(&csv, error) && shadow_chart(test, lab, fabric, error);
}

json_t *cusick_json(const Cusick *test, const FabricSample *sample) {
  json_t *starts = json_array();
  for (int start = 0; start < test->settings.starts; start++) {
    const Drape *drape = &test->drapes[start];
    starts = json_list_append(starts, json_pack("{si sf si}", "seed", test->settings.seed + start,
                                                "drape_coefficient", drape->coefficient, "nodes",
                                                drape->nodes));
  }
  // clang-format off
  return json_pack("{ss sf si sf so* sf sf so}",
      "name", sample->fabric.name,
      "drape_coefficient", test->mean,
      "nodes", test->nodes,
      "deviation", test->deviation,
      "measured_drape_coefficient", json_real(sample->measured_drape), /* NULL for NAN */
      "specimen", test->settings.specimen,
      "spacing", test->settings.spacing,
      "starts", starts);
  // clang-format on
}
