/* The triangles of a glTF file's scene, where its nodes, skins and morph targets put them. */
#pragma once

#include "io/mesh/gltf_document.h"
#include "model/polygons.h"

/* If the file is one that only Assimp can read, it sets `for_assimp` and reads nothing. `path` is
 * for messages and linked buffers. Call polygons_free even after a failure. */
bool gltf_parse(Polygons *polygons, Bytes content, const char *path, bool *for_assimp,
                Error *error);
/* The same, of a document that is open. */
bool gltf_scene_read(GltfDocument *document, Polygons *polygons);
