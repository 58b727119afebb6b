/* Reading a mesh file, or a numbered sequence of them. */
#pragma once

#include "model/obstacle_mesh.h"
#include "model/polygons.h"

typedef enum { MESH_OBJ, MESH_PLY, MESH_GLTF, MESH_OTHER } MeshFormat;

/* By the name's ending, or by the first bytes. */
MeshFormat mesh_file_format(const char *path);

/* `cited_at` is where the user named the file, or NULL. There
 * is at least one face. Call polygons_free even after a failure. */
bool mesh_file_read_polygons(Polygons *polygons, const char *path, const Origin *cited_at,
                             Error *error);

/* A welded mesh in the file's own coordinates, with a shape for each file that `path` names (see
 * file_sequence.h). Its rate is left to the caller. Call obstacle_mesh_free even after a failure.
 */
bool mesh_file_read_obstacle(ObstacleMesh *mesh, const char *path, const Origin *cited_at,
                             Error *error);

/* How a glTF file's animation is played. */
typedef struct {
  const char *animation; /* its name or number */
  double rate;           /* shapes a second */
  double blend;          /* s from the default pose to its first */
  double duration;       /* s: it is repeated to fill this */
} Playback;

/* The same, with a shape for each instant, and its rate set. */
bool mesh_file_read_animation(ObstacleMesh *mesh, const char *path, const Playback *playback,
                              const Origin *cited_at, Error *error);

typedef struct {
  size_t files, bytes;
} MeshTotals;

/* Adds the files that `path` names, without reading them. What is not there adds nothing. */
void mesh_file_add_size(MeshTotals *totals, const char *path);
