/* The relation between the parameters of the KES tensile test: WT = LT load EMT / 2. */
#pragma once

#include "io/fabric/data_sheet.h"

/* True for the parameters of the KES tensile curve, which `stretch` replaces. */
bool tensile_includes(FabricParameter parameter);
/* True if any of them is known. */
bool tensile_any_known(const Fabric *fabric, Yarn yarn);
/* How many of EMT, LT and WT are known. */
int tensile_known_count(const Fabric *fabric, Yarn yarn);
/* Takes the standard load if none is given. Where two of EMT, LT and WT are known, works out the
 * third; where all three are, works out WT anew. */
void tensile_derive(Fabric *fabric, Yarn yarn);
/* Checks the curve of a completed fabric against the limits of its law, and against its sheet. */
bool tensile_check(const Fabric *fabric, const DataSheet *sheet, Diagnostics *diagnostics);
