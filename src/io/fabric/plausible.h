/* Catching misprints and slips of unit in a lab's figures. */
#ifndef DRAPE_IO_FABRIC_PLAUSIBLE_H
#define DRAPE_IO_FABRIC_PLAUSIBLE_H

#include "io/fabric/sheet.h"

/* Warns of values that lie outside those of ordinary cloth, alone or beside each other. */
void plausible_check(const Sheet *sheet, Diagnostics *diagnostics);

#endif
