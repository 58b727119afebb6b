/* One object of a glTF animation: its shapes, and how it moves. Running out of memory breaks the
 * Gltf. */
#ifndef DRAPE_IO_EXPORT_ACTOR_H
#define DRAPE_IO_EXPORT_ACTOR_H

#include "io/export/gltf.h"
#include "io/export/model.h"

typedef struct {
  const float *times; /* [count], s */
  size_t count;
  int input, turns;  /* accessors of the times, and of morph weights */
  json_t *animation; /* NULL if there is only one time */
} Timeline;

/* Needs the times. */
void timeline_begin(Timeline *timeline, Gltf *gltf);

/* Starts as zeros. */
typedef struct {
  Model model; /* as it is now */
  Model first;
  json_t *primitive;
} Actor;

/* Takes the model as the actor's shape at the next time. It has one shape, or one for each time. */
void actor_add_shape(Actor *actor, Gltf *gltf);
/* The flat coordinates, in metres. */
void actor_add_texture_coordinates(const Actor *actor, Gltf *gltf, const Sheet *sheet);
/* Adds its mesh and its node, and returns the node's index. */
int actor_finish(const Actor *actor, Gltf *gltf, const char *name, int material,
                 const Timeline *timeline);
void actor_free(Actor *actor);

/* Has a node stand and move as the obstacle does. */
void node_move(Gltf *gltf, int node, const Obstacle *obstacle, const Timeline *timeline);

#endif
