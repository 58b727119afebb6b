/* The Cusick test of every fabric in a list, set against the drapes that were measured. */
#ifndef DRAPE_APPS_LAB_SURVEY_H
#define DRAPE_APPS_LAB_SURVEY_H

#include "apps/lab/cusick.h"

typedef struct {
  const FabricList *list;
  Cusick *tests;     /* [list->count] */
  size_t tested;     /* so far */
  size_t measured;   /* how many have a measured coefficient */
  double rmse, bias; /* of predicted less measured, over those; NAN if there are none */
} Survey;

/* Each of several fabrics writes its files into a folder of its own, as soon as it is done. Free
 * the survey even after a failure. */
bool survey_run(Survey *survey, Lab *lab, const FabricList *list, CusickSettings settings,
                Error *error);
void survey_free(Survey *survey);

/* Writes the table, and the chart if anything was measured. */
bool survey_write(const Survey *survey, const Lab *lab, Error *error);
/* For a list of one, that fabric's result alone. */
json_t *survey_json(const Survey *survey);

#endif
