/* The example scenes, which are found from any directory. */
#ifndef DRAPE_APPS_CLI_EXAMPLES_H
#define DRAPE_APPS_CLI_EXAMPLES_H

#include <limits.h>

/* The file that a SCENE argument stands for: the argument itself, if that is a file; or else
 * SCENE.yaml, here or among the examples. `room` may hold the result. */
const char *scene_locate(const char *argument, char room[PATH_MAX]);

#endif
