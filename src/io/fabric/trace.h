/* Entering measured loops in a sheet: as traces for the laws, and as the KES parameters that can
 * be read off them. A parameter that the sheet gave gives way, with a warning if it disagrees. */
#ifndef DRAPE_IO_FABRIC_TRACE_H
#define DRAPE_IO_FABRIC_TRACE_H

#include "io/fabric/cycle.h"
#include "io/fabric/sheet.h"

/* Each takes sorted cycles. */
bool trace_enter_tension(Sheet *sheet, Yarn yarn, const Cycle *cycle, Diagnostics *diagnostics);
bool trace_enter_bending(Sheet *sheet, Yarn yarn, const Cycle *cycle, Diagnostics *diagnostics);
/* The mean of a test along each yarn; the two may be the same. */
bool trace_enter_shear(Sheet *sheet, const Cycle *warp, const Cycle *weft,
                       Diagnostics *diagnostics);

#endif
