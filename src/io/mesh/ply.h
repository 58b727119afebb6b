/* The Stanford polygon format, as text or binary, with faces or triangle strips. */
#pragma once

#include "base/bytes.h"
#include "model/polygons.h"

/* `path` is for messages. Call polygons_free even after a failure. */
bool ply_parse(Polygons *polygons, Bytes content, const char *path, Error *error);
