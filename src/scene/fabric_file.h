/* Fabrics written in YAML: in a scene, in a file of their own, or in the library. */
#ifndef DRAPE_SCENE_FABRIC_FILE_H
#define DRAPE_SCENE_FABRIC_FILE_H

#include "fabric/fabric.h"
#include "scene/setting.h"

/* Each gives a complete fabric. */

/* From a library name, or a path relative to the working directory. */
bool fabric_load(const char *name_or_path, Fabric *fabric, Diagnostics *diagnostics);
/* From a map, a library name, or a path relative to the folder of `scene_path`. */
bool fabric_read(Setting setting, const char *scene_path, Fabric *fabric);

#endif
