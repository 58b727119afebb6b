#include "apps/lab/survey.h"

#include <stdlib.h>
#include <string.h>

#include "io/export/csv.h"

/* The fabric's number, and as much of its name as is safe in any file system. */
static Label folder_name(size_t number, const char *name) {
  static const char SAFE[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-";
  Label label = label_of("%zu-%s", number + 1, name);
  for (char *letter = label.text; *letter; letter++) {
    if (!strchr(SAFE, *letter)) {
      *letter = '_';
    }
  }
  return label;
}

static bool sample_test(Survey *survey, Lab *lab, CusickSettings settings, Error *error) {
  const Fabric *fabric = &survey->list->items[survey->tested].fabric;
  Cusick *test = &survey->tests[survey->tested];
  const char *parent = lab->folder;
  Path folder;
  if (parent && survey->list->count > 1) {
    folder = lab_path(lab, folder_name(survey->tested, fabric->name).text);
    lab->folder = folder.text;
  }
  const bool ok = (!parent || folder_prepare(lab->folder, error)) &&
                  cusick_run(test, lab, fabric, settings, error) &&
                  (!parent || cusick_write(test, lab, fabric, error));
  lab->folder = parent;
  return ok;
}

static void survey_score(Survey *survey) {
  double sum = 0, squares = 0;
  for (size_t k = 0; k < survey->list->count; k++) {
    const double miss = survey->tests[k].mean - survey->list->items[k].measured_drape;
    if (!isnan(miss)) {
      survey->measured++;
      sum += miss;
      squares += miss * miss;
    }
  }
  const double count = survey->measured > 0 ? (double)survey->measured : NAN;
  survey->bias = sum / count;
  survey->rmse = sqrt(squares / count);
}

bool survey_run(Survey *survey, Lab *lab, const FabricList *list, CusickSettings settings,
                Error *error) {
  *survey = (Survey){.list = list, .tests = calloc(list->count, sizeof *survey->tests)};
  if (!survey->tests) {
    return error_memory(error);
  }
  for (; survey->tested < list->count; survey->tested++) {
    if (!sample_test(survey, lab, settings, error)) {
      return false;
    }
  }
  survey_score(survey);
  return true;
}

void survey_free(Survey *survey) {
  for (size_t k = 0; survey->tests && k < survey->list->count; k++) {
    cusick_free(&survey->tests[k]);
  }
  free(survey->tests);
  survey->tests = NULL;
}

/* Each fabric is named in the legend, if there is room for all. */
static bool survey_chart(const Survey *survey, const Lab *lab, Error *error) {
  Chart chart = {.title = label_of("Drape coefficient, predicted against measured"),
                 .note = label_of("RMSE %s and mean error %s over %zu. Bars span the starts.",
                                  share_text(survey->rmse).text, share_text(survey->bias).text,
                                  survey->measured),
                 .x_label = "measured",
                 .y_label = "predicted",
                 .to_scale = true};
  const bool named = survey->measured < CHART_MAX_SERIES;
  for (size_t k = 0; k < survey->list->count; k++) {
    const FabricSample *sample = &survey->list->items[k];
    const Cusick *test = &survey->tests[k];
    if (isnan(sample->measured_drape)) {
      continue;
    }
    if (named || chart.series_count == 0) {
      chart_add_series(&chart, label_of("%s", named ? sample->fabric.name : "a fabric"),
                       STROKE_POINTS, colour_category((size_t)chart.series_count));
    }
    chart_add(&chart, (Datum){sample->measured_drape, test->mean, test->least, test->most});
  }
  chart_add_series(&chart, label_of("equal"), STROKE_DASHED, FAINT_TEXT_COLOUR);
  chart_add(&chart, (Datum){0});
  chart_add(&chart, (Datum){.x = 1, .y = 1});
  return chart_write(&chart, lab_path(lab, "comparison.png").text, error);
}

bool survey_write(const Survey *survey, const Lab *lab, Error *error) {
  Csv csv;
  if (!csv_begin(&csv, lab_path(lab, "drapes.csv").text,
                 "fabric,predicted,deviation,least,most,nodes,measured,spacing (m)", error)) {
    return false;
  }
  for (size_t k = 0; k < survey->list->count; k++) {
    const Cusick *test = &survey->tests[k];
    csv_text(&csv, survey->list->items[k].fabric.name);
    csv_number(&csv, test->mean);
    csv_number(&csv, test->deviation);
    csv_number(&csv, test->least);
    csv_number(&csv, test->most);
    csv_count(&csv, (size_t)test->nodes);
    csv_number(&csv, survey->list->items[k].measured_drape);
    csv_number(&csv, test->settings.spacing);
    csv_end_row(&csv);
  }
  return csv_commit(&csv, error) && (survey->measured == 0 || survey_chart(survey, lab, error));
}

json_t *survey_json(const Survey *survey) {
  const FabricList *list = survey->list;
  if (list->count == 1) {
    return cusick_json(survey->tests, list->items);
  }
  json_t *fabrics = json_array();
  for (size_t k = 0; k < list->count; k++) {
    fabrics = json_list_append(fabrics, cusick_json(&survey->tests[k], &list->items[k]));
  }
  return json_pack("{so so* so*}", "fabrics", fabrics, "rmse", json_real(survey->rmse), "bias",
                   json_real(survey->bias));
}
