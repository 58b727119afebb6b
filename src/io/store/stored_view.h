/* The view, as a part of the stored scenery. */
#pragma once

#include "io/store/archive.h"
#include "model/output_settings.h"

void view_put(ArchiveWriter *writer, const View *view);
/* False if memory ran out. The caller frees the textures, even then. */
bool view_get(ArchiveReader *reader, View *view);
