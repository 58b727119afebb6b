/* One object of a glTF animation: its mesh, morph targets, node and animation channels. Running out
 * of memory breaks the Gltf. */
#pragma once

#include "io/export/export_mesh.h"
#include "io/export/gltf.h"
#include "sim/surface.h"

typedef struct {
  const float *times; /* [count], s */
  size_t count;
  int input, weights; /* accessors of the times, and of morph weights */
} GltfTimeline;

/* Needs the times. */
void gltf_timeline_begin(GltfTimeline *timeline, Gltf *gltf);

/* Starts as zeros. */
typedef struct {
  ExportMesh mesh;  /* as it is now */
  ExportMesh first; /* what the morph targets are relative to */
  json_t *primitive;
} GltfObject;

/* Takes `mesh` as the shape at the next time. It has one shape, or one for each time. */
void gltf_object_add_shape(GltfObject *object, Gltf *gltf);
/* The flat coordinates, in metres. */
/* In metres; or in repeats of the texture, unless that is NULL. */
void gltf_object_add_uvs(GltfObject *object, Gltf *gltf, const Sheet *sheet,
                         const Texture *texture);
/* Adds its mesh and its node, and returns the node's index. */
int gltf_object_finish(GltfObject *object, Gltf *gltf, const char *name, int material,
                       const GltfTimeline *timeline);
void gltf_object_free(GltfObject *object);

/* Gives a node the obstacle's pose at each time. */
void gltf_node_animate(Gltf *gltf, int node, const Obstacle *obstacle,
                       const GltfTimeline *timeline);
