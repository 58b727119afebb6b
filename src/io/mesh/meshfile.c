#include "io/mesh/meshfile.h"

#include <stdlib.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/load.h"
#include "base/utf8.h"
#include "io/mesh/import.h"
#include "io/mesh/series.h"
#include "io/mesh/wavefront.h"
#include "io/mesh/weld.h"
#include "model/ear_clipping.h"
#include "parallel/memory.h"

enum { MAX_MEBIBYTES = 1024 };

/* Clipping a concave face takes time as the square of its corners. This is the most for a file. */
static const double MAX_CORNER_PAIRS = 1e10;

/* Meshes outgrow the limit that text_read sets for what people type. */
static bool obj_read(Polygons *polygons, const char *path, const Origin *cited_at, Error *error) {
  FileBytes content;
  Text text = {0};
  bool ok = file_load(&content, path, MAX_MEBIBYTES, cited_at, error) &&
            text_decode(&text, (const char *)content.bytes, content.size, path, error);
  free(content.bytes);
  ok = ok && wavefront_parse(polygons, &text, path, error);
  text_free(&text);
  return ok;
}

static bool faces_check(const Polygons *polygons, const char *path, const Origin *cited_at,
                        Error *error) {
  double pairs = 0;
  for (size_t f = 0; f < polygons->count.faces; f++) {
    const Face *face = &polygons->faces[f];
    if (face->count > FACE_MAX_CORNERS) {
      return error_at(error, path, face->line, "a face of %zu corners is over the limit of %d",
                      face->count, FACE_MAX_CORNERS);
    }
    pairs += (double)face->count * (double)face->count;
    if (pairs > MAX_CORNER_PAIRS) {
      return error_at(
          error, path, face->line,
          "over the limit on faces with very many corners; export the mesh as triangles");
    }
  }
  return polygons->count.faces > 0 ||
         error_input(error, cited_at, "%s has no faces%s", origin_at(path, 0).text,
                     polygons->count.points > 0 ? ", only points or curves; export it as polygons"
                                                : " or vertices; is it a mesh?");
}

bool meshfile_read_polygons(Polygons *polygons, const char *path, const Origin *cited_at,
                            Error *error) {
  *polygons = (Polygons){0};
  const char *ending = strrchr(path, '.');
  size_t size = 0;
  const bool ok = ending && utf8_is_same_word(ending, ".obj")
                      ? obj_read(polygons, path, cited_at, error)
                      : file_measure(&size, path, MAX_MEBIBYTES, cited_at, error) &&
                            import_read(polygons, path, cited_at, error);
  return ok && faces_check(polygons, path, cited_at, error);
}

static bool faces_match(const Polygons *a, const Polygons *b, size_t index) {
  const Face *one = &a->faces[index], *other = &b->faces[index];
  bool same = one->count == other->count;
  for (size_t k = 0; same && k < one->count; k++) {
    same = a->corners[one->first + k].point == b->corners[other->first + k].point;
  }
  return same;
}

static bool topology_check(const Polygons *first, const Polygons *later, const char *path,
                           Error *error) {
  static const char RULE[] = "a sequence may only move its vertices";
  if (later->count.points != first->count.points || later->count.faces != first->count.faces) {
    return error_at(
        error, path, 0, "%zu vertices and %zu faces, where the first file has %zu and %zu; %s",
        later->count.points, later->count.faces, first->count.points, first->count.faces, RULE);
  }
  for (size_t f = 0; f < first->count.faces; f++) {
    if (!faces_match(first, later, f)) {
      return error_at(error, path, later->faces[f].line,
                      "face %zu has other corners than in the first file; %s", f + 1, RULE);
    }
  }
  return true;
}

static void shape_append(ObstacleMesh *shell, const Polygons *polygons) {
  Vec3 *shape = shell->points + shell->shape_count++ * shell->point_count;
  memcpy(shape, polygons->points, polygons->count.points * sizeof *shape);
}

/* The system would promise the memory, and kill the process when it was used. */
static bool shapes_check(const Polygons *first, const Series *series, const Origin *cited_at,
                         Error *error) {
  return (double)series->count * (double)first->count.points * sizeof(Vec3) <= memory_limit() ||
         error_input(error, cited_at,
                     "%s: %zu shapes of %zu vertices need more memory than there is",
                     origin_at(series->pattern, 0).text, series->count, first->count.points);
}

static bool shell_begin(ObstacleMesh *shell, const Polygons *first, size_t shapes, Error *error) {
  shell->point_count = first->count.points;
  shell->triangle_count = ears_count(first);
  shell->points = calloc(shapes * shell->point_count + 1, sizeof *shell->points);
  shell->triangles = calloc(shell->triangle_count + 1, sizeof *shell->triangles);
  if (!shell->points || !shell->triangles) {
    return error_memory(error);
  }
  if (!ears_clip(first, shell->triangles, error)) {
    return false;
  }
  for (size_t t = 0; t < shell->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      shell->triangles[t].corner[k] = first->corners[shell->triangles[t].corner[k]].point;
    }
  }
  shape_append(shell, first);
  return true;
}

static bool shape_read(ObstacleMesh *shell, const Polygons *first, const char *path,
                       const Origin *cited_at, Error *error) {
  Polygons later;
  const bool ok = meshfile_read_polygons(&later, path, cited_at, error) &&
                  topology_check(first, &later, path, error);
  if (ok) {
    shape_append(shell, &later);
  }
  polygons_free(&later);
  return ok;
}

bool meshfile_read_shell(ObstacleMesh *shell, const char *path, const Origin *cited_at,
                         Error *error) {
  *shell = (ObstacleMesh){0};
  Series series;
  Polygons first = {0};
  bool ok = series_find(&series, path, cited_at, error) &&
            meshfile_read_polygons(&first, series_path(&series, 0).text, cited_at, error) &&
            shapes_check(&first, &series, cited_at, error) &&
            shell_begin(shell, &first, series.count, error);
  for (size_t i = 1; ok && i < series.count; i++) {
    ok = shape_read(shell, &first, series_path(&series, i).text, cited_at, error);
  }
  polygons_free(&first);
  return ok && shell_weld(shell, error) &&
         (shell->triangle_count > 0 ||
          error_input(error, cited_at, "%s: no face has any area", origin_at(path, 0).text));
}

void shell_free(ObstacleMesh *shell) {
  free(shell->points);
  free(shell->triangles);
  *shell = (ObstacleMesh){0};
}

void meshfile_weigh(MeshBulk *bulk, const char *path) {
  Series series;
  Error unheard;
  const size_t count = series_find(&series, path, NULL, &unheard) ? series.count : 0;
  for (size_t i = 0; i < count; i++) {
    size_t size = 0;
    if (file_measure(&size, series_path(&series, i).text, MAX_MEBIBYTES, NULL, &unheard)) {
      *bulk = (MeshBulk){bulk->files + 1, bulk->bytes + size};
    }
  }
}
