/* The results of FAST (Fabric Assurance by Simple Testing), as KES parameters. */
#ifndef DRAPE_IO_FABRIC_FAST_H
#define DRAPE_IO_FABRIC_FAST_H

#include "io/fabric/parameter.h"
#include "io/fabric/sheet.h"

#define FAST_BIAS_LOAD (5 * GF_PER_CM)

typedef struct {
  Reading e5, e20, e100;  /* strain at so many gf/cm */
  Reading eb5;            /* on the bias */
  Reading bending_length; /* m */
} FastReadings;

/* N/m, from the strain of a strip on the bias at FAST_BIAS_LOAD. FAST writes it as 123 / EB5. */
double fast_shear(double eb5);
/* Adds what the sheet does not say already. */
bool fast_enter(Sheet *sheet, const FastReadings *fast, Diagnostics *diagnostics);

#endif
