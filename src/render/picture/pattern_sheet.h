/* A drawing of the flat pieces, with their edges' names, grain lines, notches and inner lines. */
#pragma once

#include "model/scene.h"

bool pattern_sheet_write(const char *path, const Scene *scene, Error *error);
