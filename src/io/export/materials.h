/* The textures of a run, and the material file that its OBJ files name. */
#pragma once

#include "model/scene.h"

/* A texture as a PNG file in memory, which the caller frees. NULL if memory ran out. */
uint8_t *texture_encode(const Texture *texture, size_t *size);
/* A material for each cloth, called cloth0 and so on. */
bool materials_write(const char *folder, const Scene *scene, Error *error);
