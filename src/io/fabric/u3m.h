/* U3M materials, and the physics files that Browzwear's Fabric Analyzer (FAB) writes for them. */
#pragma once

#include "io/fabric/data_sheet.h"

/* Takes either file. `cited_at` is where the user named it, or NULL. */
bool u3m_read(const char *path, const Origin *cited_at, DataSheet *sheet, Diagnostics *diagnostics);
