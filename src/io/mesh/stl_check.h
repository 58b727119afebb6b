/* When Assimp 5.2 gives up on a text STL file, it leaks the meshes and nodes that it has made so
 * far. So the facets are walked first. */
#pragma once

#include "base/error.h"

/* Fails for a text STL file with a facet that is not whole. Any other file passes. */
bool stl_check(const char *path, const Origin *cited_at, Error *error);
