/* An obstacle or a cloth as triangles with normals, for other programs to draw. */
#ifndef DRAPE_IO_EXPORT_MODEL_H
#define DRAPE_IO_EXPORT_MODEL_H

#include "render/picture/mesh.h"

typedef struct {
  Packed *points, *normals; /* [point_count] */
  size_t point_count;
  Triangle *triangles; /* [triangle_count] */
  size_t triangle_count;
} Model;

/* These two are false if memory ran out. Free the model even then. */
/* With these triangles, and all its points at the origin. */
bool model_create(Model *model, size_t point_count, const Triangle *triangles,
                  size_t triangle_count);
/* In the obstacle's own frame, at time 0. A plane is cut to a square that reaches this far from
 * the origin. A deforming mesh keeps the numbers of its points. */
bool model_of_obstacle(Model *model, const Obstacle *obstacle, double plane_reach);
void model_free(Model *model);

/* Works out the normals, of length 1, from the points. */
void model_smooth(const Model *model);
/* Gives the model of a deforming mesh its shape at this time. */
void model_deform(const Model *model, const ObstacleMesh *shell, double time);

#endif
