/* STL, FBX, COLLADA and the other formats that Assimp reads. */
#pragma once

#include "model/polygons.h"

/* All faces of the file, where its nodes place them. Fails in a build without Assimp. Call
 * polygons_free even after a failure. */
bool assimp_read(Polygons *polygons, const char *path, const Origin *cited_at, Error *error);
