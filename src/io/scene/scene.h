/* Reading scenes. drape.h has the functions that read one from a file, and free it. */
#ifndef DRAPE_IO_SCENE_SCENE_H
#define DRAPE_IO_SCENE_SCENE_H

#include "model/scene.h"

/* Reads one from text, as if from a file called `name`. */
Scene *scene_load_text(const char *name, const char *yaml, const char *const *overrides,
                       Error *error);
/* Applies overrides to the output settings alone. Needs only those, and the cloths' names. */
bool scene_change_output(Scene *scene, const char *const *overrides, Error *error);

#endif
