/* One map of a fabric's keys, in a scene or in a fabric file. */
#pragma once

#include "io/fabric/data_sheet.h"
#include "io/scene/setting.h"

/* Any heading of a table is a key too. */
bool fabric_keys_check(Setting map);
/* Adds to a sheet that has its origin. The map is `from` the sheet `base`, which may be all zeros.
 * If it has a measured drape coefficient, that replaces `drape`. */
bool fabric_keys_read(Setting map, const DataSheet *base, DataSheet *sheet, double *drape);
