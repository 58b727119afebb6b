/* The scenes that are built into the program, so that experiments run from any directory. */
#ifndef DRAPE_APPS_BENCH_SCENES_H
#define DRAPE_APPS_BENCH_SCENES_H

typedef struct {
  const char *name, *yaml;
} BuiltInScene;

/* Made from BENCH_SCENE_FILES in local.mk, in this order. Schedules race on the first three. */
enum { BENCH_BOX, BENCH_ONE_SPHERE, BENCH_THREE_SPHERES, BENCH_SWING, BENCH_HANGING };
extern const BuiltInScene BENCH_SCENES[];

#endif
