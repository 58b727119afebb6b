/* An obstacle at one instant, for ray casting. Rays pass through a mesh, which is rasterised. */
#pragma once

#include "model/obstacle.h"
#include "model/output_settings.h"

typedef struct {
  Vec3 origin;
  Vec3 direction; /* of length 1 */
} Ray;

typedef struct {
  Shape shape;
  Pose pose;
  double radius;
  Vec3 half; /* half the edges of a box; in z, half the length of a cylinder or capsule */
  double bounding_radius;   /* infinite for a plane */
  const ObstacleMesh *mesh; /* for SHAPE_MESH, as are the next two */
  double time, unit;
  ObstacleLook look;
  /* Set by solids_group: the lowest index in its group, and the next in a circular list of it. */
  int group, group_next;
} Solid;

/* The obstacle at `time`, measured from `origin` in lengths of `unit`. */
Solid solid_place(const Obstacle *obstacle, double time, Vec3 origin, double unit);
/* The solid shrunk by `depth` all round, or less if it is thin. */
Solid solid_shrink(const Solid *solid, double depth);

/* How far along the ray it enters the solid. Infinite if it misses, or starts inside. */
double solid_ray_distance(const Solid *solid, const Ray *ray);
/* The outward normal at a point of the surface. Edges are bevelled, to catch highlights. */
Vec3 solid_normal(const Solid *solid, Vec3 point);
/* One of the points of a mesh. */
Vec3 solid_point(const Solid *solid, size_t point);
/* The point of a bounded solid that lies farthest along `direction`. */
Vec3 solid_support_point(const Solid *solid, Vec3 direction);
