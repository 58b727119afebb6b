/* Vertex normals for smooth shading. */
#pragma once

#include "base/error.h"
#include "render/picture/solid.h"

typedef struct {
  float x, y, z;
} Vec3f;

static inline Vec3f vec_to_float(Vec3 a) {
  return (Vec3f){(float)a.x, (float)a.y, (float)a.z};
}

static inline Vec3 vec_to_double(Vec3f a) {
  return (Vec3){a.x, a.y, a.z};
}

static inline Vec3f vec3f_sub(Vec3f a, Vec3f b) {
  return (Vec3f){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline float vec3f_dot(Vec3f a, Vec3f b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* One for each point. `normals` must start as zeros, and stay so at a point in no triangle. */
void normals_compute(const Triangle *triangles, size_t triangle_count, const Vec3f *positions,
                     Vec3f *normals, size_t count);
/* Three for each triangle of a mesh obstacle, on the side from which it is anticlockwise, and split
 * at edges sharper than the crease angle. Its neighbours may be wound either way. */
bool normals_compute_creased(const Solid *solid, Vec3f *normals, Error *error);
