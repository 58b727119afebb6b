/* What a run keeps so that it can be drawn later, with no need of its scene file or meshes. */
#ifndef DRAPE_IO_STORE_STORE_H
#define DRAPE_IO_STORE_STORE_H

#include "model/scene.h"
#include "sim/surface.h"

/* Keeps all but velocities and curvatures, exactly. Which thread ran a block differs from run to
 * run, so that is kept only on request. */
bool store_surface(const char *path, const Surface *surface, bool with_threads, Error *error);
/* On failure there is nothing to free. The sheets' names last as long as the surface. */
bool store_load_surface(const char *path, Surface *surface, Error *error);

/* The part of a Scene that rendering needs besides the cloth. */
typedef struct {
  Obstacle *obstacles; /* [obstacle_count] */
  size_t obstacle_count;
  View view;
  double fps; /* at which the frames are played */
} Scenery;

/* Borrows from the scene. */
static inline Scenery scenery_of(const Scene *scene) {
  return (Scenery){scene->obstacles, scene->obstacle_count, scene->output.view,
                   scene->until_rest ? 1 : scene->fps};
}

bool store_scenery(const char *path, const Scenery *scenery, Error *error);
/* Free it even after a failure. */
bool store_load_scenery(const char *path, Scenery *scenery, Error *error);
void scenery_free(Scenery *scenery);

#endif
