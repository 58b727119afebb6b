#include "sim/basting/body_contact.h"

/* In cells: how far a point looks, and the most that it is moved in one step. */
static const float REACH = 6, MOST_MOVE = 0.3F;
/* A point may cover this share of its distance before it asks again. */
static const float SAFE_SHARE = 0.6F;

bool body_contact_init(BodyContact *body, const BastedMesh *mesh) {
  const Scene *scene = mesh->scene;
  *body = (BodyContact){.planes = calloc(mesh->points.count + 1, sizeof *body->planes)};
  if (!body->planes || !triangle_tree_of_obstacles(&body->tree, scene->obstacles,
                                                   scene->obstacle_count, 0, mesh->origin)) {
    return false;
  }
  body->encloses = true;
  for (size_t v = 0; body->encloses && v < mesh->vertices.count; v++) {
    body->encloses =
        triangle_tree_winding(&body->tree, mesh->positions.items[mesh->vertices.items[v]]) != 0;
  }
  return true;
}

void body_contact_free(BodyContact *body) {
  triangle_tree_free(&body->tree);
  free(body->planes);
}

/* From inside, the way out is through the nearest face. If that face is buried in another part of
 * the body, the way leads on from its front. */
static BodyPlane plane_find(const BodyContact *body, Point3 at, float spacing, bool suspect) {
  const int winding = suspect && !body->encloses ? triangle_tree_winding(&body->tree, at) : 0;
  const NearestPoint nearest =
      triangle_tree_nearest(&body->tree, at, winding != 0 ? INFINITY : REACH * spacing);
  BodyPlane plane = {at, nearest.place, point_unit(at - nearest.place),
                     SAFE_SHARE * nearest.distance, winding != 0};
  if (plane.inside && nearest.triangle) {
    Point3 corners[3];
    tree_corners(&body->tree, nearest.triangle, corners);
    plane.normal = (float)winding * corners_normal(corners);
    plane.place = point_dot(at - plane.place, plane.normal) > 0 ? at : plane.place;
    plane.range = MOST_MOVE * spacing;
  }
  return plane;
}

void body_contact_suspect(BodyContact *body, const BastedMesh *mesh, uint32_t point) {
  body->planes[point] =
      plane_find(body, mesh->positions.items[point], mesh->points.items[point].spacing, true);
}

void body_contact_project(BodyContact *body, BastedMesh *mesh, const Point3 *previous, float gap,
                          float friction) {
  for (size_t v = 0; body->tree.nodes.count > 0 && v < mesh->vertices.count; v++) {
    const uint32_t point = mesh->vertices.items[v];
    const float spacing = mesh->points.items[point].spacing;
    BodyPlane *plane = &body->planes[point];
    Point3 at = point_carried(mesh, point);
    const float height = point_dot(at - plane->place, plane->normal);
    if (height < gap * spacing && point_dot(plane->normal, plane->normal) > 0) {
      const float depth = gap * spacing - height,
                  push = plane->inside ? lesser(depth, MOST_MOVE * spacing) : depth;
      Point3 slip = at - previous[point];
      slip -= point_dot(slip, plane->normal) * plane->normal;
      const float length = point_length(slip);
      const Point3 move =
          push * plane->normal - (length > friction * push ? friction * push / length : 1) * slip;
      point_move(mesh, point, move);
      at += move;
    }
    if (point_dot(at - plane->asked, at - plane->asked) >= plane->range * plane->range) {
      *plane = plane_find(body, at, spacing, plane->inside);
    }
  }
}
