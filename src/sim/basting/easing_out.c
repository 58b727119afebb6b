/* A flat piece that a limb passes through could never slide off it. So it is moved clear first. */
#include "sim/basting/body_contact.h"

/* As a share of the body's size. A piece that would have to go further is left to be pushed out. */
static const float MOST_WAY = 0.12F;
/* A way along the piece counts for this much more than one along its normal. */
static const float SIDEWAYS_COST = 1.5F;
enum { DIRECTIONS_TRIED = 27 };

/* The last triangle that met the body is the likeliest to do so again. */
static bool piece_is_clear(const BodyContact *body, const BastedMesh *mesh, uint32_t piece,
                           Point3 shift, size_t *last) {
  Point3 some = {0};
  for (size_t k = 0; k < mesh->triangles.count; k++) {
    const size_t t = (*last + k) % mesh->triangles.count;
    const uint32_t *corner = mesh->triangles.items[t].corner;
    for (int c = 0; c < 3 && mesh->points.items[corner[0]].piece == piece; c++) {
      some = mesh->positions.items[corner[c]] + shift;
      if (triangle_tree_blocks(&body->tree, some,
                               mesh->positions.items[corner[(c + 1) % 3]] + shift)) {
        *last = t;
        return false;
      }
    }
  }
  return body->encloses || triangle_tree_winding(&body->tree, some) == 0;
}

/* Of one piece, or of all if that is NO_POINT. */
static Point3 centre_of(const BastedMesh *mesh, uint32_t piece) {
  Point3 sum = {0};
  float count = 0;
  for (size_t p = 0; p < mesh->particle_count; p++) {
    if (piece == NO_POINT || mesh->points.items[p].piece == piece) {
      sum += mesh->positions.items[p];
      count++;
    }
  }
  return sum / count;
}

/* Zero if there is none. It never leads in toward the middle of the garment. */
static Point3 way_out(const BodyContact *body, const BastedMesh *mesh, uint32_t piece) {
  const Cloth *cloth = &mesh->scene->cloths[piece];
  const Rotation *axes = &cloth->pose.rotation;
  const float step = (float)outline_longer_spacing(&cloth->outline),
              most = MOST_WAY *
                     point_length(body->tree.nodes.items->high - body->tree.nodes.items->low);
  const double out =
      copysign(1, vec_dot(axes->z, point_vec(centre_of(mesh, piece) - centre_of(mesh, NO_POINT))));
  size_t last = 0;
  for (int steps = 1; steps <= (int)lesser(most / step, INT8_MAX); steps++) {
    for (int d = DIRECTIONS_TRIED - 1; d >= 0; d--) {
      const int x = d % 3 - 1, y = d / 3 % 3 - 1, z = d / (3 * 3) - 1;
      const Point3 way = point_unit(point_from(rotation_apply(axes, (Vec3){x, y, out * z})));
      const float length = (float)steps * step / (x == 0 && y == 0 ? 1 : SIDEWAYS_COST);
      if (z >= 0 && piece_is_clear(body, mesh, piece, length * way, &last)) {
        return (length + step / 2) * way;
      }
    }
  }
  return (Point3){0};
}

void pieces_ease_out(BodyContact *body, BastedMesh *mesh) {
  for (uint32_t piece = 0; body->tree.nodes.count > 0 && piece < mesh->scene->cloth_count;
       piece++) {
    if (!mesh->pieces[piece].particles ||
        piece_is_clear(body, mesh, piece, (Point3){0}, &(size_t){0})) {
      continue;
    }
    const bool movable =
        !mesh->pieces[piece].pinned && arrangement_is_flat(&mesh->scene->cloths[piece].arrangement);
    const Point3 shift = movable ? way_out(body, mesh, piece) : (Point3){0};
    for (uint32_t p = 0; p < mesh->points.count; p++) {
      if (mesh->points.items[p].piece == piece) {
        mesh->positions.items[p] += shift;
        body_contact_suspect(body, mesh, p);
      }
    }
  }
}
