#include "io/mesh/mesh_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/diagnostics.h"
#include "base/file_load.h"
#include "base/utf8.h"
#include "io/mesh/assimp_import.h"
#include "io/mesh/file_sequence.h"
#include "io/mesh/gltf_import.h"
#include "io/mesh/gltf_player.h"
#include "io/mesh/ply.h"
#include "io/mesh/stl_check.h"
#include "io/mesh/wavefront_obj.h"
#include "io/mesh/weld.h"
#include "model/ear_clipping.h"
#include "parallel/memory.h"

enum { MAX_MEBIBYTES = 1024 };

/* Clipping a concave face takes time as the square of its corners. This is the most for a file. */
static const double MAX_CORNER_PAIRS = 1e10;

static bool path_ends_in(const char *path, const char *ending) {
  const char *dot = strrchr(path, '.');
  return dot && utf8_equal_nocase(dot, ending);
}

MeshFormat mesh_file_format(const char *path) {
  if (path_ends_in(path, ".obj")) {
    return MESH_OBJ;
  }
  char magic[sizeof "glTF"] = "";
  const int file = path_is_file(path) ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
  if (file >= 0) {
    magic[MAX(pread(file, magic, sizeof magic - 1, 0), 0)] = '\0';
    close(file);
  }
  if (path_ends_in(path, ".gltf") || path_ends_in(path, ".glb") || strcmp(magic, "glTF") == 0) {
    return MESH_GLTF;
  }
  return path_ends_in(path, ".ply") || strcmp(magic, "ply\n") == 0 || strcmp(magic, "ply\r") == 0
             ? MESH_PLY
             : MESH_OTHER;
}

/* Meshes outgrow the limit that text_read sets for what people type. This frees the content. */
static bool obj_parse(Polygons *polygons, FileBytes *content, const char *path, Error *error) {
  Text text = {0};
  bool ok = text_decode(&text, (const char *)content->bytes, content->size, path, error);
  free(content->bytes);
  content->bytes = NULL;
  ok = ok && wavefront_parse(polygons, &text, path, error);
  text_free(&text);
  return ok;
}

static bool polygons_read(Polygons *polygons, const char *path, const Origin *cited_at,
                          Error *error) {
  const MeshFormat format = mesh_file_format(path);
  FileBytes content = {0};
  bool for_assimp = format == MESH_OTHER;
  bool ok = for_assimp ? file_measure(&content.size, path, MAX_MEBIBYTES, cited_at, error) &&
                             stl_check(path, cited_at, error)
                       : file_load(&content, path, MAX_MEBIBYTES, cited_at, error);
  const Bytes bytes = {content.bytes, content.size};
  if (ok && !for_assimp) {
    ok = format == MESH_OBJ   ? obj_parse(polygons, &content, path, error)
         : format == MESH_PLY ? ply_parse(polygons, bytes, path, error)
                              : gltf_parse(polygons, bytes, path, &for_assimp, error);
  }
  free(content.bytes);
  return ok && (!for_assimp || assimp_read(polygons, path, cited_at, error));
}

static bool faces_check(const Polygons *polygons, const char *path, const Origin *cited_at,
                        Error *error) {
  double pairs = 0;
  for (size_t f = 0; f < polygons->count.faces; f++) {
    const Face *face = &polygons->faces[f];
    if (face->count > FACE_MAX_CORNERS) {
      return error_in_file(error, path, face->line, "a face of %zu corners is over the limit of %d",
                           face->count, FACE_MAX_CORNERS);
    }
    pairs += (double)face->count * (double)face->count;
    if (pairs > MAX_CORNER_PAIRS) {
      return error_in_file(
          error, path, face->line,
          "over the limit on faces with very many corners; export the mesh as triangles");
    }
  }
  return polygons->count.faces > 0 ||
         error_input(error, cited_at, "%s has no faces%s", origin_at(path, 0).text,
                     polygons->count.points > 0 ? ", only points or curves; export it as polygons"
                                                : " or vertices; is it a mesh?");
}

bool mesh_file_read_polygons(Polygons *polygons, const char *path, const Origin *cited_at,
                             Error *error) {
  *polygons = (Polygons){0};
  return polygons_read(polygons, path, cited_at, error) &&
         faces_check(polygons, path, cited_at, error);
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
    return error_in_file(
        error, path, 0, "%zu vertices and %zu faces, where the first file has %zu and %zu; %s",
        later->count.points, later->count.faces, first->count.points, first->count.faces, RULE);
  }
  for (size_t f = 0; f < first->count.faces; f++) {
    if (!faces_match(first, later, f)) {
      return error_in_file(error, path, later->faces[f].line,
                           "face %zu has other corners than in the first file; %s", f + 1, RULE);
    }
  }
  return true;
}

static void shape_append(ObstacleMesh *mesh, const Polygons *polygons) {
  Vec3 *shape = mesh->points + mesh->shape_count++ * mesh->point_count;
  memcpy(shape, polygons->points, polygons->count.points * sizeof *shape);
}

/* With overcommit, the allocation would succeed and the process be killed later. */
static bool shapes_check(const Polygons *first, size_t count, const char *path,
                         const Origin *cited_at, Error *error) {
  return (double)count * (double)first->count.points * sizeof(Vec3) <= memory_limit() ||
         error_input(error, cited_at,
                     "%s: %zu shapes of %zu vertices need more memory than there is",
                     origin_at(path, 0).text, count, first->count.points);
}

static bool mesh_begin(ObstacleMesh *mesh, const Polygons *first, size_t shapes, Error *error) {
  mesh->point_count = first->count.points;
  mesh->triangle_count = ears_count(first);
  mesh->points = calloc(shapes * mesh->point_count + 1, sizeof *mesh->points);
  mesh->triangles = calloc(mesh->triangle_count + 1, sizeof *mesh->triangles);
  if (!mesh->points || !mesh->triangles) {
    return error_memory(error);
  }
  if (!ears_clip(first, mesh->triangles, error)) {
    return false;
  }
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      mesh->triangles[t].corner[k] = first->corners[mesh->triangles[t].corner[k]].point;
    }
  }
  shape_append(mesh, first);
  return true;
}

static bool shape_read(ObstacleMesh *mesh, const Polygons *first, const char *path,
                       const Origin *cited_at, Error *error) {
  Polygons later;
  const bool ok = mesh_file_read_polygons(&later, path, cited_at, error) &&
                  topology_check(first, &later, path, error);
  if (ok) {
    shape_append(mesh, &later);
  }
  polygons_free(&later);
  return ok;
}

static bool mesh_finish(ObstacleMesh *mesh, const char *path, const Origin *cited_at,
                        Error *error) {
  return mesh_weld(mesh, error) &&
         (mesh->triangle_count > 0 ||
          error_input(error, cited_at, "%s: no face has any area", origin_at(path, 0).text));
}

bool mesh_file_read_obstacle(ObstacleMesh *mesh, const char *path, const Origin *cited_at,
                             Error *error) {
  *mesh = (ObstacleMesh){0};
  FileSequence sequence;
  Polygons first = {0};
  bool ok = sequence_find(&sequence, path, cited_at, error) &&
            mesh_file_read_polygons(&first, sequence_path(&sequence, 0).text, cited_at, error) &&
            shapes_check(&first, sequence.count, path, cited_at, error) &&
            mesh_begin(mesh, &first, sequence.count, error);
  for (size_t i = 1; ok && i < sequence.count; i++) {
    ok = shape_read(mesh, &first, sequence_path(&sequence, i).text, cited_at, error);
  }
  polygons_free(&first);
  return ok && mesh_finish(mesh, path, cited_at, error);
}

/* An animation whose last pose is not its first would jump, and so is played only once. */
static bool animation_repeats(GltfPlayer *player, bool *repeats) {
  const double NEAR = 0.07; /* of the figure's size */
  Polygons first = {0}, last = {0};
  const bool ok = gltf_player_pose(player, player->start, 1, &first) &&
                  gltf_player_pose(player, player->end, 1, &last);
  Box box = box_empty();
  double jump = 0;
  for (size_t p = 0; ok && p < first.count.points; p++) {
    box_include(&box, first.points[p]);
    jump = fmax(jump, vec_length(vec_sub(first.points[p], last.points[p])));
  }
  *repeats = player->end > player->start && jump < NEAR * box_diagonal(&box);
  polygons_free(&first);
  polygons_free(&last);
  return ok;
}

bool mesh_file_read_animation(ObstacleMesh *mesh, const char *path, const Playback *playback,
                              const Origin *cited_at, Error *error) {
  const double MOST_SHAPES = 1e5;
  *mesh = (ObstacleMesh){.rate = playback->rate};
  FileBytes content = {0};
  GltfPlayer player = {0};
  bool repeats = false;
  bool ok = file_load(&content, path, MAX_MEBIBYTES, cited_at, error) &&
            gltf_player_open(&player, (Bytes){content.bytes, content.size}, path,
                             playback->animation, error) &&
            animation_repeats(&player, &repeats);
  const double length = player.end - player.start,
               count = ceil(playback->rate *
                            fmax(playback->blend + length, repeats ? playback->duration : 0)) +
                       1;
  ok = ok && (count <= MOST_SHAPES ||
              error_input(error, cited_at, "the animation is over the limit of %.0f shapes",
                          MOST_SHAPES));
  for (size_t k = 0; ok && k < (size_t)count; k++) {
    const double now = (double)k / playback->rate, played = fmax(now - playback->blend, 0);
    Polygons shape;
    ok = gltf_player_pose(&player, player.start + (repeats ? fmod(played, length) : played),
                          playback->blend > 0 ? smoothstep(0, playback->blend, now) : 1, &shape) &&
         (k > 0 || (faces_check(&shape, path, cited_at, error) &&
                    shapes_check(&shape, (size_t)count, path, cited_at, error) &&
                    mesh_begin(mesh, &shape, (size_t)count, error)));
    if (ok && k > 0) {
      shape_append(mesh, &shape);
    }
    polygons_free(&shape);
  }
  gltf_player_close(&player);
  free(content.bytes);
  return ok && mesh_finish(mesh, path, cited_at, error);
}

void mesh_file_add_size(MeshTotals *totals, const char *path) {
  FileSequence sequence;
  Error ignored;
  const size_t count = sequence_find(&sequence, path, NULL, &ignored) ? sequence.count : 0;
  for (size_t i = 0; i < count; i++) {
    size_t size = 0;
    if (file_measure(&size, sequence_path(&sequence, i).text, MAX_MEBIBYTES, NULL, &ignored)) {
      *totals = (MeshTotals){totals->files + 1, totals->bytes + size};
    }
  }
}
