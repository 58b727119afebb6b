/* A triangle mesh with vertex normals, for export; and the tessellation of obstacles. */
#pragma once

#include "render/picture/vertex_normals.h"

typedef struct {
  Vec3f *points, *normals; /* [point_count] */
  size_t point_count;
  Triangle *triangles; /* [triangle_count] */
  size_t triangle_count;
} ExportMesh;

/* These two are false if memory ran out. Free the mesh even then. */
/* With all its points at the origin, and these triangles; or room for so many if that is NULL. */
bool export_mesh_create(ExportMesh *mesh, size_t point_count, const Triangle *triangles,
                        size_t triangle_count);
/* In the obstacle's own frame. A plane is cut to a square that reaches this far from
 * the origin. A deforming mesh keeps the numbers of its points, which export_mesh_deform places. */
bool obstacle_tessellate(ExportMesh *mesh, const Obstacle *obstacle, double plane_reach);
void export_mesh_free(ExportMesh *mesh);

/* Works out the normals, of length 1, from the points. */
void export_mesh_compute_normals(ExportMesh *mesh);
/* Gives a deforming obstacle's mesh its shape at this time. */
void export_mesh_deform(ExportMesh *mesh, const ObstacleMesh *source, double time);
