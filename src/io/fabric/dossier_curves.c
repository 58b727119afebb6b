/* From the columns of a fabric's measured curves to its data sheet. */
#include "io/fabric/catalogue.h"
#include "io/fabric/trace.h"

typedef enum { TEST_TENSION, TEST_SHEAR, TEST_BENDING, TEST_COUNT } Test;

typedef struct {
  Cycle of[TEST_COUNT][SIDE_COUNT];
} Cycles;

/* The force's heading may say it, or the deformation's, or the record. */
static bool point_branch(const Record *record, const Heading *force, const Heading *abscissa,
                         Branch *branch, Error *error) {
  const Cell *label = record_label(record, LABEL_BRANCH);
  *branch = force->branch != BRANCH_CYCLE ? force->branch : abscissa->branch;
  return *branch != BRANCH_CYCLE || !label || branch_parse(label->text, branch) ||
         record_fail(record, label, "is neither 'loading' nor 'unloading'", error);
}

static bool point_read(const Record *record, int at, Cycles *cycles, Diagnostics *diagnostics) {
  const Field *field = &record->layout->fields[at];
  const Heading *force = &field->heading,
                *abscissa = &record->layout->fields[field->abscissa].heading;
  if (cell_is_missing(record_cell(record, field->abscissa))) {
    return record_fail(record, record_cell(record, at),
                       "is a point of a curve, but its deformation is blank", diagnostics->error);
  }
  Side side = force->side != SIDE_BOTH ? force->side : abscissa->side;
  side = side != SIDE_BOTH ? side : record->side;
  const int topic = abscissa->term->topic;
  const Test test = topic == TOPIC_STRAIN  ? TEST_TENSION
                    : topic == TOPIC_ANGLE ? TEST_SHEAR
                                           : TEST_BENDING;
  CyclePoint point;
  Origin origin;
  Branch branch;
  return record_value(record, field->abscissa, &point.deformation, &origin, diagnostics->error) &&
         record_value(record, at, &point.force, &origin, diagnostics->error) &&
         point_branch(record, force, abscissa, &branch, diagnostics->error) &&
         cycle_add(&cycles->of[test][side], branch, point, &origin, diagnostics->error);
}

static bool cycles_gather(const Dossier *dossier, Cycles *cycles, Diagnostics *diagnostics) {
  for (const Record *record = dossier->records; record < dossier->records + dossier->count;
       record++) {
    for (int at = 0; at < region_fields(&record->layout->region); at++) {
      if (record->layout->fields[at].abscissa != NO_FIELD &&
          !cell_is_missing(record_cell(record, at)) &&
          !point_read(record, at, cycles, diagnostics)) {
        return false;
      }
    }
  }
  for (Test test = 0; test < TEST_COUNT; test++) {
    for (Side side = 0; side < SIDE_COUNT; side++) {
      Cycle *cycle = &cycles->of[test][side];
      if (cycle_exists(cycle) && !cycle_sort(cycle, diagnostics->error)) {
        return false;
      }
    }
  }
  return true;
}

/* A curve without a direction stands for both. NULL if there is none. */
static const Cycle *cycles_choose(const Cycles *cycles, Test test, Yarn yarn) {
  const Cycle *own = &cycles->of[test][yarn], *both = &cycles->of[test][SIDE_BOTH];
  return cycle_exists(own) ? own : cycle_exists(both) ? both : NULL;
}

static bool cycles_enter(const Cycles *cycles, Sheet *sheet, Diagnostics *diagnostics) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const Cycle *tension = cycles_choose(cycles, TEST_TENSION, yarn);
    const Cycle *bending = cycles_choose(cycles, TEST_BENDING, yarn);
    if ((tension && !trace_enter_tension(sheet, yarn, tension, diagnostics)) ||
        (bending && !trace_enter_bending(sheet, yarn, bending, diagnostics))) {
      return false;
    }
  }
  const Cycle *warp = cycles_choose(cycles, TEST_SHEAR, WARP);
  const Cycle *weft = cycles_choose(cycles, TEST_SHEAR, WEFT);
  return (!warp && !weft) ||
         trace_enter_shear(sheet, warp ? warp : weft, weft ? weft : warp, diagnostics);
}

bool dossier_read_curves(const Dossier *dossier, Sheet *sheet, Diagnostics *diagnostics) {
  Cycles cycles = {0};
  const bool ok =
      cycles_gather(dossier, &cycles, diagnostics) && cycles_enter(&cycles, sheet, diagnostics);
  for (Test test = 0; test < TEST_COUNT; test++) {
    for (Side side = 0; side < SIDE_COUNT; side++) {
      cycle_free(&cycles.of[test][side]);
    }
  }
  return ok;
}
