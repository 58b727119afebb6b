/* The skin of a mesh obstacle. Its tree goes by its first shape. */
#include <stdlib.h>

#include "collide/bvh_build.h"

static Point3 triangle_middle(const ObstacleMesh *shell, uint32_t number) {
  const uint32_t *corner = shell->triangles[number].corner;
  return point_from(vec_add(vec_add(shell->points[corner[0]], shell->points[corner[1]]),
                            shell->points[corner[2]])) /
         3;
}

/* A vertex gets its slack from the facet that takes it. */
static void facets_make(CollisionMesh *mesh, const ObstacleMesh *shell, float slack) {
  const CollisionMeshSize first = mesh->obstacle_size;
  memset(mesh->vertices.items + first.vertices, 0, shell->point_count * sizeof(CollisionVertex));
  for (size_t t = 0; t < shell->triangle_count; t++) {
    Facet facet = {
        .body = (uint32_t)mesh->bodies.count, .features = 1U << FIRST_TRIANGLE_BIT, .slack = slack};
    for (int k = 0; k < 3; k++) {
      const uint32_t point = shell->triangles[t].corner[k];
      CollisionVertex *vertex = &mesh->vertices.items[first.vertices + point];
      facet.corners[TRIANGLE_CORNERS[0][k]] = (uint32_t)first.vertices + point;
      facet.features |= (unsigned)(vertex->slack == 0) << TRIANGLE_CORNERS[0][k];
      *vertex = (CollisionVertex){.site = {(int)point, 0}, .slack = slack};
    }
    facet.corners[2] = facet.corners[0];
    mesh->facets.items[first.facets + t] = facet;
  }
}

bool collision_mesh_add_obstacle(CollisionMesh *mesh, const ObstaclePath *obstacle_path,
                                 float slack) {
  const ObstacleMesh *shell = &obstacle_path->obstacle->shell;
  const CollisionMeshSize first = mesh->obstacle_size;
  const size_t count = shell->triangle_count;
  Body body = {.obstacle_path = obstacle_path,
               .first_vertex = (uint32_t)first.vertices,
               .vertex_count = (uint32_t)shell->point_count};
  Point3 *middles = malloc(count * sizeof *middles);
  bool ok = middles && LIST_RESIZE(mesh->vertices, first.vertices + shell->point_count) &&
            LIST_RESIZE(mesh->facets, first.facets + count);
  if (ok) {
    facets_make(mesh, shell, slack);
    for (uint32_t t = 0; t < count; t++) {
      middles[t] = triangle_middle(shell, t);
    }
    ok = bvh_build_triangles(mesh, first.facets, middles, &body.root) &&
         LIST_ADD(mesh->bodies, body);
    mesh->first_cloth = mesh->bodies.count;
    mesh->obstacle_size =
        (CollisionMeshSize){mesh->vertices.count, mesh->facets.count, mesh->nodes.count};
  }
  free(middles);
  return ok;
}
