#include "model/polygons.h"

#include <stdlib.h>

bool polygons_reserve(Polygons *polygons, PolygonCounts room, Error *error) {
  *polygons = (Polygons){.points = calloc(room.points + 1, sizeof(Vec3)),
                         .uvs = calloc(room.uvs + 1, sizeof(Uv)),
                         .corners = calloc(room.corners + 1, sizeof(Corner)),
                         .faces = calloc(room.faces + 1, sizeof(Face))};
  return (polygons->points && polygons->uvs && polygons->corners && polygons->faces) ||
         error_memory(error);
}

void polygons_free(Polygons *polygons) {
  free(polygons->points);
  free(polygons->uvs);
  free(polygons->corners);
  free(polygons->faces);
  *polygons = (Polygons){0};
}
