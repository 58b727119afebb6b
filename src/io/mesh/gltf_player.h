/* Plays one of a glTF file's animations (section 3.11 of the specification). */
#pragma once

#include "base/list.h"
#include "io/mesh/gltf_document.h"
#include "model/polygons.h"

typedef enum { INTERPOLATE_LINEAR, INTERPOLATE_STEP, INTERPOLATE_SPLINE } Interpolation;

/* One property of one node. */
typedef struct {
  json_t *node;
  const char *property;
  Interpolation interpolation;
  GltfArray times, values;
  size_t width;  /* of a value */
  double *still; /* [2 width]: the value in the default pose, and room for another */
} GltfChannel;

typedef struct {
  GltfDocument document;
  LIST(GltfChannel) channels;
  double start, end; /* s */
  double allowance;  /* for each pose */
} GltfPlayer;

/* `animation` is a name or a number. `content` must outlive it. Close it even after a failure. */
bool gltf_player_open(GltfPlayer *player, Bytes content, const char *path, const char *animation,
                      Error *error);
/* The scene `share` of the way from its default pose to that at a time. Each has the same faces.
 * Call polygons_free even after a failure. */
bool gltf_player_pose(GltfPlayer *player, double time, double share, Polygons *polygons);
void gltf_player_close(GltfPlayer *player);
