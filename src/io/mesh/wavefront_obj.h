/* Wavefront OBJ: the statements v, vt and f. Normals, groups, materials and lines are skipped. */
#pragma once

#include "base/text.h"
#include "model/polygons.h"

/* `name` is for messages. Call polygons_free even after a failure. */
bool wavefront_parse(Polygons *polygons, const Text *text, const char *name, Error *error);
