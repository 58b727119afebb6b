/* Assimp 5.2 never returns from a PLY file that ends in its header, and makes up the rest of one
 * that ends in its data. So the file is walked first. */
#pragma once

#include "base/error.h"

/* Fails for a PLY file that holds less than it declares. Any other file passes. */
bool ply_check(const char *path, const Origin *cited_at, Error *error);
