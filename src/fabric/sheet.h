/* A data sheet: what is known of a fabric, before the gaps are filled. Every reader makes one. */
#ifndef DRAPE_FABRIC_SHEET_H
#define DRAPE_FABRIC_SHEET_H

#include "base/diagnostics.h"
#include "fabric/fabric.h"

/* Start with `{.origin = ...}`. */
typedef struct {
  Fabric fabric;
  Origin origin;
  Origin origins[FABRIC_PARAMETER_COUNT]; /* of the values that are there */
} Sheet;

/* Enters a parameter in SI, with NAN for a yarn that was not measured. */
void sheet_enter(Sheet *sheet, FabricParameter parameter, const double value[YARN_COUNT],
                 const Origin *origin);
/* Takes from `base` what the sheet does not say itself, and does not contradict. */
void sheet_inherit(Sheet *sheet, const Sheet *base);

/* Checks the sheet, then derives or estimates all that the force laws need. */
bool fabric_complete(Fabric *fabric, const Sheet *sheet, Diagnostics *diagnostics);

#endif
