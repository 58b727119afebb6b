/* The scenes that are built into the program, so that experiments run from any directory. */
#ifndef DRAPE_BENCH_SCENES_H
#define DRAPE_BENCH_SCENES_H

#include <stddef.h>

typedef struct {
  const char *name, *yaml;
} BuiltInScene;

/* Made from BENCH_SCENE_FILES in local.mk. The box is first. */
extern const BuiltInScene BENCH_SCENES[];
extern const size_t BENCH_SCENES_COUNT;

#endif
