/* The cut pieces as basting sees them: the particles of their finest grids, of equal mass, and
 * other points that those carry. */
#pragma once

#include "collide/triangle_tree.h"
#include "model/scene.h"

static const uint32_t NO_POINT = UINT32_MAX;

typedef struct {
  uint32_t particles[4];
  float weights[4];
} Carrier;

typedef struct {
  uint32_t piece;
  uint32_t weld;    /* the first of the points that stitches make one with it */
  float flat[2];    /* m from its grid's first corner */
  float spacing;    /* m: of its piece */
  float compliance; /* how far a unit of impulse moves it; 0 if it is pinned */
} BastedPoint;

typedef struct {
  uint32_t ends[2];
  float length; /* m */
} Link;

/* Two particles less two others; along a yarn, the second two are the same. */
typedef struct {
  uint32_t outer[2], inner[2];
} Hinge;

typedef struct {
  uint32_t ends[2];
  uint32_t insides[2]; /* half a cell into each side; NO_POINT if they do not lie edge to edge */
  float length;        /* m: when it is closed */
  float opening, goal; /* m beyond that: as it is, and as it is being drawn to */
  size_t source;       /* its Seam.source */
  Point3 detour;       /* from the middle of its thread, to where that would clear the body */
  bool pulled;
} BastingStitch;

typedef struct {
  uint32_t *particles; /* [sites]: their numbers, or NO_POINT; NULL for a piece without a trim */
  uint32_t first_rim;  /* the number of its first rim point */
  bool pinned;
} BastedPiece;

typedef struct {
  const Scene *scene;
  Vec3 origin;              /* of the positions, in the world */
  float finest, coarsest;   /* m: spacings */
  BastedPiece *pieces;      /* [scene->cloth_count] */
  LIST(BastedPoint) points; /* the particles come first */
  size_t particle_count;
  LIST(Carrier) carriers;      /* of the other points */
  LIST(Point3) positions;      /* one for each point */
  LIST(Link) yarns, diagonals; /* in an order in which neighbours are far apart */
  LIST(Link) elastics;         /* between carried points */
  LIST(Hinge) hinges;
  LIST(BastingStitch) stitches; /* the scene's own come first */
  LIST(Triangle) triangles;     /* the surface, as collisions will have it */
  LIST(uint32_t) vertices;      /* its corners */
} BastedMesh;

/* False if memory ran out. Free it even then. */
bool basted_mesh_build(BastedMesh *mesh, const Scene *scene);
void basted_mesh_free(BastedMesh *mesh);

/* Sets the compliance of the carried points, once particles have been pinned. */
void basted_mesh_weigh(BastedMesh *mesh);
/* Sets their positions. */
void basted_mesh_carry(BastedMesh *mesh);

static inline Point3 point_carried(const BastedMesh *mesh, uint32_t point) {
  const Point3 *positions = mesh->positions.items;
  if (point < mesh->particle_count) {
    return positions[point];
  }
  const Carrier *carrier = &mesh->carriers.items[point - mesh->particle_count];
  Point3 sum = {0};
  for (int k = 0; k < 4; k++) {
    sum += carrier->weights[k] * positions[carrier->particles[k]];
  }
  return sum;
}

/* The point moves by the impulse times its compliance. */
static inline void point_push(BastedMesh *mesh, uint32_t point, Point3 impulse) {
  const BastedPoint *points = mesh->points.items;
  mesh->positions.items[point] += points[point].compliance * impulse;
  if (point >= mesh->particle_count) {
    const Carrier *carrier = &mesh->carriers.items[point - mesh->particle_count];
    for (int k = 0; k < 4; k++) {
      const uint32_t particle = carrier->particles[k];
      mesh->positions.items[particle] +=
          carrier->weights[k] * points[particle].compliance * impulse;
    }
  }
}

static inline void point_move(BastedMesh *mesh, uint32_t point, Point3 move) {
  const float compliance = mesh->points.items[point].compliance;
  point_push(mesh, point, compliance > 0 ? move / compliance : (Point3){0});
}

/* Moves the second point by `move` against the first, each by its compliance. */
static inline void points_part(BastedMesh *mesh, const uint32_t points[2], Point3 move) {
  const float sum =
      mesh->points.items[points[0]].compliance + mesh->points.items[points[1]].compliance;
  if (sum > 0) {
    point_push(mesh, points[0], -move / sum);
    point_push(mesh, points[1], move / sum);
  }
}

/* Layers are kept this many cells apart: too near for a vertex to slip through a cell. */
static const float LAYER_GAP = 0.8F;
