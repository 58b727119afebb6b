/* Stands in for assimp_import.c in a build without Assimp. */
#include "base/diagnostics.h"
#include "io/mesh/assimp_import.h"

bool assimp_read(Polygons *polygons, const char *path, const Origin *cited_at, Error *error) {
  *polygons = (Polygons){0};
  return error_input(error, cited_at,
                     "%s: this build reads only OBJ, PLY and uncompressed glTF 2; convert the "
                     "file, or install Assimp "
                     "(on Debian: libassimp-dev) and build drape again",
                     origin_at(path, 0).text);
}
