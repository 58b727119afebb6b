#include <stdlib.h>

#include "io/store/archive.h"
#include "io/store/store.h"
#include "io/store/stored_view.h"

/* The fewest bytes that each can take. */
enum { POINT_SIZE = 24, KEYFRAME_SIZE = 56, OBSTACLE_SIZE = 138 };

static void motion_put(ArchiveWriter *writer, const Motion *motion) {
  archive_put_count(writer, motion->count);
  for (size_t k = 0; k < motion->count; k++) {
    archive_put_double(writer, motion->keys[k].time);
    archive_put_vec(writer, motion->keys[k].move);
    archive_put_vec(writer, motion->keys[k].turn);
  }
}

/* Like the other `_get` functions that allocate, this is false if memory ran out. */
static bool motion_get(ArchiveReader *reader, Motion *motion) {
  const size_t count = archive_get_length(reader, KEYFRAME_SIZE);
  motion->keys = count > 0 ? calloc(count, sizeof *motion->keys) : NULL;
  for (; motion->keys && motion->count < count; motion->count++) {
    Keyframe *key = &motion->keys[motion->count];
    key->time = archive_get_double(reader);
    key->move = archive_get_vec(reader);
    key->turn = archive_get_vec(reader);
    archive_require(reader, motion->count > 0 ? key->time > key[-1].time : key->time >= 0);
  }
  return motion->count == count;
}

static void mesh_put(ArchiveWriter *writer, const ObstacleMesh *mesh) {
  archive_put_double(writer, mesh->rate);
  archive_put_count(writer, mesh->point_count);
  archive_put_count(writer, mesh->shape_count);
  for (size_t p = 0; p < mesh->shape_count * mesh->point_count; p++) {
    archive_put_vec(writer, mesh->points[p]);
  }
  archive_put_triangles(writer, mesh->triangles, mesh->triangle_count);
}

static bool mesh_get(ArchiveReader *reader, ObstacleMesh *mesh) {
  mesh->rate = archive_get_double(reader);
  mesh->point_count = archive_get_length(reader, POINT_SIZE);
  archive_require(reader, mesh->point_count > 0);
  mesh->shape_count =
      reader->broken ? 0 : archive_get_length(reader, POINT_SIZE * mesh->point_count);
  archive_require(reader, mesh->shape_count == 1 || (mesh->shape_count > 1 && mesh->rate > 0));
  mesh->points = calloc(mesh->shape_count * mesh->point_count + 1, sizeof *mesh->points);
  for (size_t p = 0; mesh->points && p < mesh->shape_count * mesh->point_count; p++) {
    mesh->points[p] = archive_get_vec(reader);
  }
  mesh->triangles = archive_get_triangles(reader, mesh->point_count, &mesh->triangle_count);
  archive_require(reader, mesh->triangle_count > 0);
  return mesh->points && mesh->triangles;
}

static void obstacle_put(ArchiveWriter *writer, const Obstacle *obstacle) {
  archive_put_count(writer, obstacle->shape);
  archive_put_double(writer, obstacle->radius);
  archive_put_double(writer, obstacle->length);
  archive_put_vec(writer, obstacle->size);
  archive_put_vec(writer, obstacle->pose.position);
  archive_put_vec(writer, obstacle->pose.rotation.x);
  archive_put_vec(writer, obstacle->pose.rotation.y);
  archive_put_vec(writer, obstacle->pose.rotation.z);
  motion_put(writer, &obstacle->motion);
  if (obstacle->shape == SHAPE_MESH) {
    mesh_put(writer, &obstacle->mesh);
  }
}

static Vec3 axis_get(ArchiveReader *reader) {
  const double ROUNDING = 1e-6;
  const Vec3 axis = archive_get_vec(reader);
  archive_require(reader, fabs(vec_length(axis) - 1) < ROUNDING);
  return axis;
}

static bool obstacle_get(ArchiveReader *reader, Obstacle *obstacle) {
  obstacle->shape = (Shape)archive_get_count(reader, SHAPE_MESH);
  obstacle->radius = archive_get_double(reader);
  obstacle->length = archive_get_double(reader);
  const Vec3 size = obstacle->size = archive_get_vec(reader);
  archive_require(reader, obstacle->radius >= 0 && obstacle->length >= 0 && size.x >= 0 &&
                              size.y >= 0 && size.z >= 0);
  obstacle->pose.position = archive_get_vec(reader);
  obstacle->pose.rotation.x = axis_get(reader);
  obstacle->pose.rotation.y = axis_get(reader);
  obstacle->pose.rotation.z = axis_get(reader);
  return motion_get(reader, &obstacle->motion) &&
         (obstacle->shape != SHAPE_MESH || mesh_get(reader, &obstacle->mesh));
}

bool stored_scene_write(const char *path, const StoredScene *stored_scene, Error *error) {
  ArchiveWriter writer;
  if (!archive_begin(&writer, path, ARCHIVE_SCENE, error)) {
    return false;
  }
  view_put(&writer, &stored_scene->view);
  archive_put_double(&writer, stored_scene->fps);
  archive_put_count(&writer, stored_scene->obstacle_count);
  for (size_t k = 0; k < stored_scene->obstacle_count; k++) {
    obstacle_put(&writer, &stored_scene->obstacles[k]);
  }
  return archive_commit(&writer, error);
}

bool stored_scene_read(const char *path, StoredScene *stored_scene, Error *error) {
  *stored_scene = (StoredScene){0};
  ArchiveReader reader;
  if (!archive_open(&reader, path, ARCHIVE_SCENE, error)) {
    return false;
  }
  const bool has_view = view_get(&reader, &stored_scene->view);
  stored_scene->has_loads = reader.version > 1;
  stored_scene->fps = archive_get_double(&reader);
  archive_require(&reader, stored_scene->fps > 0);
  const size_t count = archive_get_length(&reader, OBSTACLE_SIZE);
  stored_scene->obstacles = calloc(count + 1, sizeof *stored_scene->obstacles);
  bool had_memory = has_view && stored_scene->obstacles != NULL;
  while (had_memory && stored_scene->obstacle_count < count) {
    had_memory = obstacle_get(&reader, &stored_scene->obstacles[stored_scene->obstacle_count++]);
  }
  const bool sound = archive_close(&reader, error);
  return had_memory ? sound : error_memory(error);
}

void stored_scene_free(StoredScene *stored_scene) {
  for (size_t k = 0; k < stored_scene->obstacle_count; k++) {
    free(stored_scene->obstacles[k].motion.keys);
    obstacle_mesh_free(&stored_scene->obstacles[k].mesh);
  }
  view_free_textures(&stored_scene->view);
  free(stored_scene->obstacles);
}
