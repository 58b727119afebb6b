/* From the cells of one fabric to its data sheet. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/measures.h"
#include "io/fabric/catalogue.h"
#include "io/fabric/fast.h"
#include "io/fabric/parameter.h"

static const double SAME = 1e-3;          /* relative: one value, written twice */
static const double YARNS_DISAGREE = 0.1; /* on a value that has no direction */
static const char KNIT_WORDS[] = "knit|knits|knitted|jersey|interlock|tricot";

/* The cells that give one topic in one direction. */
typedef struct {
  double sum;
  int count;
  Origin origin; /* of the first */
} Tally;

typedef struct {
  Tally of[TOPIC_STRAIN][SIDE_COUNT];
} Tallies;

static double tally_mean(const Tally *tally) {
  return tally->count > 0 ? tally->sum / tally->count : NAN;
}

/* Only numbered specimens are averaged. Otherwise two fabrics may have been given one name. */
static bool tally_add(Tally *tally, const Record *record, int field, Diagnostics *diagnostics) {
  double si;
  Origin origin;
  if (!record_value(record, field, &si, &origin, diagnostics->error)) {
    return false;
  }
  if (tally->count == 0) {
    tally->origin = origin;
  } else if (record->layout->labels[LABEL_REPEAT] == NO_FIELD &&
             fabs(si - tally_mean(tally)) > SAME * si) {
    return error_input(diagnostics->error, &origin,
                       "differs from the value for the same fabric and direction at %s; give each "
                       "fabric its own 'name', or number repeated tests under 'specimen'",
                       tally->origin.text);
  }
  tally->sum += si;
  tally->count++;
  return true;
}

static bool record_tally(const Record *record, Tallies *tallies, Diagnostics *diagnostics) {
  for (int at = 0; at < region_fields(&record->layout->region); at++) {
    const Field *field = &record->layout->fields[at];
    if (field_has_values(field) && field->abscissa == NO_FIELD &&
        !topic_is_abscissa(field->heading.term->topic) &&
        !cell_is_missing(record_cell(record, at))) {
      const Side side = field->heading.side == SIDE_BOTH ? record->side : field->heading.side;
      if (!tally_add(&tallies->of[field->heading.term->topic][side], record, at, diagnostics)) {
        return false;
      }
    }
  }
  return true;
}

/* A mean stands for both yarns. Beside one yarn's value, it gives the other's. */
static Reading tallies_reading(const Tally tallies[SIDE_COUNT]) {
  Reading reading;
  const double mean = tally_mean(&tallies[SIDE_BOTH]);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const Tally *own = &tallies[yarn];
    const double rest = 2 * mean - tally_mean(&tallies[yarn_other(yarn)]);
    reading.value[yarn] = own->count > 0 ? tally_mean(own) : rest > 0 ? rest : mean;
    reading.origins[yarn] = own->count > 0 ? own->origin : tallies[SIDE_BOTH].origin;
  }
  return reading;
}

static void parameter_enter(Sheet *sheet, FabricParameter parameter, const Reading *reading,
                            Diagnostics *diagnostics) {
  const double *value = reading->value;
  if (fabric_parameter_pairing(parameter) == PAIR_REFUSED &&
      fabs(value[WARP] - value[WEFT]) > YARNS_DISAGREE * value[WARP]) {
    diagnostics_warn(diagnostics, &reading->origins[WEFT],
                     "has no direction, yet differs from %s; their mean is used",
                     reading->origins[WARP].text);
  }
  sheet_enter_reading(sheet, parameter, reading, VALUE_GIVEN);
}

static void mean_check(const Tally tallies[SIDE_COUNT], Diagnostics *diagnostics) {
  const double mean = tally_mean(&tallies[SIDE_BOTH]);
  const double of_yarns = (tally_mean(&tallies[SIDE_WARP]) + tally_mean(&tallies[SIDE_WEFT])) / 2;
  if (fabs(mean - of_yarns) > YARNS_DISAGREE * of_yarns) {
    diagnostics_warn(diagnostics, &tallies[SIDE_BOTH].origin,
                     "is not the mean of the warp's and the weft's values, which are used");
  }
}

/* A coefficient cannot exceed 1, so a larger one is a percentage, if any cloth has such a one. */
static bool drape_read(const Tally tallies[SIDE_COUNT], double *drape, Error *error) {
  const double LEAST_PERCENTAGE = 5;
  const Reading reading = tallies_reading(tallies);
  const double value = reading_mean(&reading);
  *drape = value > 1 ? value / PERCENT : value;
  return !(value > 1 && value < LEAST_PERCENTAGE) ||
         error_input(error, &reading.origins[isnan(reading.value[WARP]) ? WEFT : WARP],
                     "must be a fraction from 0 to 1, or a percentage");
}

static void sheet_describe(Sheet *sheet, const Dossier *dossier) {
  const Record *record = dossier->records;
  const Cell *source = record_label(record, LABEL_SOURCE);
  const Cell *make = record_label(record, LABEL_MAKE);
  const Cell *name = record_label(record, LABEL_NAME);
  const Table *table = record->layout->region.table;
  *sheet = (Sheet){.origin = name ? cell_origin(table, name) : origin_at(table->path, 0)};
  sheet->fabric.knitted =
      phrase_occurs(dossier->name, KNIT_WORDS) || (make && phrase_occurs(make->text, KNIT_WORDS));
  memcpy(sheet->fabric.name, dossier->name, sizeof dossier->name);
  snprintf(sheet->fabric.source, sizeof sheet->fabric.source, "%s",
           source ? utf8_excerpt(source->text).text : "");
}

bool dossier_read(const Dossier *dossier, Sheet *sheet, double *drape, Diagnostics *diagnostics) {
  Tallies tallies = {0};
  for (size_t i = 0; i < dossier->count; i++) {
    if (!record_tally(&dossier->records[i], &tallies, diagnostics)) {
      return false;
    }
  }
  sheet_describe(sheet, dossier);
  for (FabricParameter parameter = 0; parameter < FABRIC_PARAMETER_COUNT; parameter++) {
    const Reading reading = tallies_reading(tallies.of[parameter]);
    parameter_enter(sheet, parameter, &reading, diagnostics);
    mean_check(tallies.of[parameter], diagnostics);
  }
  if (!drape_read(tallies.of[TOPIC_DRAPE], drape, diagnostics->error) ||
      !dossier_read_curves(dossier, sheet, diagnostics)) {
    return false;
  }
  const FastReadings fast = {.e5 = tallies_reading(tallies.of[TOPIC_E5]),
                             .e20 = tallies_reading(tallies.of[TOPIC_E20]),
                             .e100 = tallies_reading(tallies.of[TOPIC_E100]),
                             .eb5 = tallies_reading(tallies.of[TOPIC_EB5]),
                             .bending_length = tallies_reading(tallies.of[TOPIC_BENDING_LENGTH])};
  return fast_enter(sheet, &fast, diagnostics);
}
