/* From the cells of one fabric to its data sheet. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/unit_factors.h"
#include "io/fabric/lab_table.h"
#include "io/fabric/parameter.h"
#include "io/fabric/sirofast.h"

static const double SAME = 1e-3;          /* relative: one value, written twice */
static const double YARNS_DISAGREE = 0.1; /* on a value that has no direction */
static const char KNIT_WORDS[] = "knit|knits|knitted|jersey|interlock|tricot";

/* The mean of the cells that give one property in one direction. */
typedef struct {
  double sum;
  int count;
  Origin origin; /* of the first */
} RunningMean;

typedef struct {
  RunningMean of[PROPERTY_STRAIN][DIRECTION_COUNT];
} PropertyMeans;

static double mean_value(const RunningMean *running) {
  return running->count > 0 ? running->sum / running->count : NAN;
}

/* Only numbered specimens are averaged. Otherwise two fabrics may have been given one name. */
static bool mean_add(RunningMean *running, const TableRecord *record, int field,
                     Diagnostics *diagnostics) {
  double si;
  Origin origin;
  if (!record_value(record, field, &si, &origin, diagnostics->error)) {
    return false;
  }
  if (running->count == 0) {
    running->origin = origin;
  } else if (record->layout->labels[LABEL_REPEAT] == NO_FIELD &&
             fabs(si - mean_value(running)) > SAME * si) {
    return error_input(diagnostics->error, &origin,
                       "differs from the value for the same fabric and direction at %s; give each "
                       "fabric its own 'name', or number repeated tests under 'specimen'",
                       running->origin.text);
  }
  running->sum += si;
  running->count++;
  return true;
}

static bool record_accumulate(const TableRecord *record, PropertyMeans *means,
                              Diagnostics *diagnostics) {
  for (int at = 0; at < region_fields(&record->layout->region); at++) {
    const TableField *field = &record->layout->fields[at];
    if (field_has_values(field) && field->abscissa == NO_FIELD &&
        !property_is_abscissa(field_property(field)) && !cell_is_missing(record_cell(record, at))) {
      const TestDirection own = field->heading.direction;
      RunningMean *row = means->of[field_property(field)];
      if (!mean_add(&row[own == DIRECTION_BOTH ? record->direction : own], record, at,
                    diagnostics)) {
        return false;
      }
    }
  }
  return true;
}

/* A mean stands for both yarns. Beside one yarn's value, it gives the other's. */
static YarnValues means_by_yarn(const RunningMean means[DIRECTION_COUNT]) {
  YarnValues values;
  const double mean = mean_value(&means[DIRECTION_BOTH]);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const RunningMean *own = &means[yarn];
    const double rest = 2 * mean - mean_value(&means[yarn_other(yarn)]);
    values.value[yarn] = own->count > 0 ? mean_value(own) : rest > 0 ? rest : mean;
    values.origins[yarn] = own->count > 0 ? own->origin : means[DIRECTION_BOTH].origin;
  }
  return values;
}

static void parameter_enter(DataSheet *sheet, FabricParameter parameter, const YarnValues *values,
                            Diagnostics *diagnostics) {
  const double *value = values->value;
  if (fabric_parameter_pairing(parameter) == PAIR_REFUSED &&
      fabs(value[WARP] - value[WEFT]) > YARNS_DISAGREE * value[WARP]) {
    diagnostics_warn(diagnostics, &values->origins[WEFT],
                     "has no direction, yet differs from %s; their mean is used",
                     values->origins[WARP].text);
  }
  sheet_enter(sheet, parameter, values, VALUE_GIVEN);
}

static void mean_check(const RunningMean means[DIRECTION_COUNT], Diagnostics *diagnostics) {
  const double mean = mean_value(&means[DIRECTION_BOTH]);
  const double of_yarns =
      (mean_value(&means[DIRECTION_WARP]) + mean_value(&means[DIRECTION_WEFT])) / 2;
  if (fabs(mean - of_yarns) > YARNS_DISAGREE * of_yarns) {
    diagnostics_warn(diagnostics, &means[DIRECTION_BOTH].origin,
                     "is not the mean of the warp's and the weft's values, which are used");
  }
}

/* A drape coefficient above 1 is a percentage, unless it is too small to be a real one. */
static bool drape_read(const RunningMean means[DIRECTION_COUNT], double *drape, Error *error) {
  const double LEAST_PERCENTAGE = 5;
  const YarnValues values = means_by_yarn(means);
  const double value = yarn_values_mean(&values);
  *drape = value > 1 ? value / PERCENT : value;
  return !(value > 1 && value < LEAST_PERCENTAGE) ||
         error_input(error, &values.origins[isnan(values.value[WARP]) ? WEFT : WARP],
                     "must be a fraction from 0 to 1, or a percentage");
}

static void sheet_describe(DataSheet *sheet, const FabricRecords *fabric) {
  const TableRecord *record = fabric->records;
  const TableCell *source = record_label(record, LABEL_SOURCE);
  const TableCell *structure = record_label(record, LABEL_STRUCTURE);
  const TableCell *name = record_label(record, LABEL_NAME);
  const Table *table = record->layout->region.table;
  *sheet = (DataSheet){.origin = name ? cell_origin(table, name) : origin_at(table->path, 0)};
  sheet->fabric.knitted = phrase_occurs(fabric->name, KNIT_WORDS) ||
                          (structure && phrase_occurs(structure->text, KNIT_WORDS));
  memcpy(sheet->fabric.name, fabric->name, sizeof fabric->name);
  snprintf(sheet->fabric.source, sizeof sheet->fabric.source, "%s",
           source ? utf8_excerpt(source->text).text : "");
}

bool lab_table_read_sheet(const FabricRecords *fabric, DataSheet *sheet, double *drape,
                          Diagnostics *diagnostics) {
  PropertyMeans means = {0};
  for (size_t i = 0; i < fabric->count; i++) {
    if (!record_accumulate(&fabric->records[i], &means, diagnostics)) {
      return false;
    }
  }
  sheet_describe(sheet, fabric);
  for (FabricParameter parameter = 0; parameter < FABRIC_PARAMETER_COUNT; parameter++) {
    const YarnValues values = means_by_yarn(means.of[parameter]);
    parameter_enter(sheet, parameter, &values, diagnostics);
    mean_check(means.of[parameter], diagnostics);
  }
  if (!drape_read(means.of[PROPERTY_DRAPE], drape, diagnostics->error) ||
      !lab_table_read_curves(fabric, sheet, diagnostics)) {
    return false;
  }
  const FastResults fast = {.e5 = means_by_yarn(means.of[PROPERTY_E5]),
                            .e20 = means_by_yarn(means.of[PROPERTY_E20]),
                            .e100 = means_by_yarn(means.of[PROPERTY_E100]),
                            .eb5 = means_by_yarn(means.of[PROPERTY_EB5]),
                            .bending_length = means_by_yarn(means.of[PROPERTY_BENDING_LENGTH])};
  return fast_enter(sheet, &fast, diagnostics);
}
