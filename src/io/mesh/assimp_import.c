#include "io/mesh/assimp_import.h"

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <string.h>

#include "base/diagnostics.h"

/* Validation checks every index. Coordinates stay as the file has them, whichever way is up. */
static const struct aiScene *model_load(const char *path) {
  struct aiPropertyStore *settings = aiCreatePropertyStore();
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const struct aiScene *model = aiImportFileExWithProperties(
      path, aiProcess_ValidateDataStructure | aiProcess_PreTransformVertices, NULL, settings);
  aiReleasePropertyStore(settings);
  return model;
}

static PolygonCounts model_count(const struct aiScene *model) {
  PolygonCounts count = {0};
  for (unsigned m = 0; m < model->mNumMeshes; m++) {
    const struct aiMesh *mesh = model->mMeshes[m];
    count.points += mesh->mNumVertices;
    count.faces += mesh->mNumFaces;
    for (unsigned f = 0; f < mesh->mNumFaces; f++) {
      count.corners += mesh->mFaces[f].mNumIndices;
    }
  }
  return count;
}

static void face_append(Polygons *polygons, const struct aiFace *face, size_t first_point) {
  PolygonCounts *count = &polygons->count;
  polygons->faces[count->faces++] = (Face){.first = count->corners, .count = face->mNumIndices};
  for (unsigned k = 0; k < face->mNumIndices; k++) {
    polygons->corners[count->corners++] =
        (Corner){(uint32_t)first_point + face->mIndices[k], NO_UV};
  }
}

/* False if a point is not finite. */
static bool mesh_append(Polygons *polygons, const struct aiMesh *mesh) {
  const size_t first_point = polygons->count.points;
  for (unsigned i = 0; i < mesh->mNumVertices; i++) {
    const Vec3 point = {mesh->mVertices[i].x, mesh->mVertices[i].y, mesh->mVertices[i].z};
    if (!isfinite(vec_length(point))) {
      return false;
    }
    polygons->points[polygons->count.points++] = point;
  }
  for (unsigned f = 0; f < mesh->mNumFaces; f++) {
    if (mesh->mFaces[f].mNumIndices >= FACE_MIN_CORNERS) {
      face_append(polygons, &mesh->mFaces[f], first_point);
    }
  }
  return true;
}

bool assimp_read(Polygons *polygons, const char *path, const Origin *cited_at, Error *error) {
  *polygons = (Polygons){0};
  const Origin file = origin_at(path, 0);
  const struct aiScene *model = NULL;
  /* Assimp has one error message for all threads. */
#pragma omp critical(drape_import)
  {
    model = model_load(path);
    if (!model) {
      const char *cause = aiGetErrorString();
      error_input(error, cited_at, "%s: cannot read it as a mesh: %.*s", file.text,
                  (int)strcspn(cause, "\r\n"), cause);
    }
  }
  if (!model) {
    return false;
  }
  bool ok = polygons_reserve(polygons, model_count(model), error);
  for (unsigned m = 0; ok && m < model->mNumMeshes; m++) {
    ok = mesh_append(polygons, model->mMeshes[m]) ||
         error_input(error, cited_at, "%s: vertex %zu is not a finite point", file.text,
                     polygons->count.points + 1);
  }
  aiReleaseImport(model);
  return ok;
}
