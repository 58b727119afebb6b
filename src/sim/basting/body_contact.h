/* Keeps the basted cloth off the body: all the obstacles, as they stand at time 0. */
#pragma once

#include "sim/basting/basted_mesh.h"

/* The body as one point last found it. */
typedef struct {
  Point3 asked;         /* where the point was */
  Point3 place, normal; /* of the plane to stay above; the normal is zero if that is far off */
  float range;          /* m that it may go before it must ask again */
  bool inside;
} BodyPlane;

typedef struct {
  TriangleTree tree;
  BodyPlane *planes; /* [mesh.points] */
  bool encloses;     /* all the cloth, so it is a room and has no inside to leave */
} BodyContact;

/* False if memory ran out. Free it even then. */
bool body_contact_init(BodyContact *body, const BastedMesh *mesh);
void body_contact_free(BodyContact *body);

/* Finds out whether a point is inside. If so, it will be led out. */
void body_contact_suspect(BodyContact *body, const BastedMesh *mesh, uint32_t point);
/* Keeps each vertex `gap` cells away. Friction acts on its move since `previous`. */
void body_contact_project(BodyContact *body, BastedMesh *mesh, const Point3 *previous, float gap,
                          float friction);

/* Moves each flat piece that crosses the body, whole, by the shortest way out. */
void pieces_ease_out(BodyContact *body, BastedMesh *mesh);
