/* A data sheet: what is known of a fabric, before the gaps are filled. Every reader makes one. */
#ifndef DRAPE_IO_FABRIC_SHEET_H
#define DRAPE_IO_FABRIC_SHEET_H

#include "base/diagnostics.h"
#include "model/fabric.h"

/* Start with `{.origin = ...}`. */
typedef struct {
  Fabric fabric;
  Origin origin;
  Origin origins[FABRIC_PARAMETER_COUNT][YARN_COUNT]; /* of the values that are there */
  bool rigidities_include_friction; /* B and G come from tests of one point, not from loops */
} Sheet;

/* Something measured along each yarn, in SI, with NAN where it was not. */
typedef struct {
  double value[YARN_COUNT];
  Origin origins[YARN_COUNT];
} Reading;

/* Of the values that are there; NAN if neither is. */
double reading_mean(const Reading *reading);
void sheet_enter_reading(Sheet *sheet, FabricParameter parameter, const Reading *reading,
                         Provenance provenance);
/* Where the value was written, for this yarn or else for the other. */
const Origin *sheet_origin(const Sheet *sheet, FabricParameter parameter, Yarn yarn);
/* Takes from `base` what the sheet does not say itself, and does not contradict. */
void sheet_inherit(Sheet *sheet, const Sheet *base);

/* Warns of values that lie outside those of ordinary cloth, alone or beside each other. */
void plausible_check(const Sheet *sheet, Diagnostics *diagnostics);
/* Checks the sheet, then derives or estimates all that the force laws need. */
bool fabric_complete(Fabric *fabric, const Sheet *sheet, Diagnostics *diagnostics);

#endif
