/* The collision mesh of a mesh obstacle. Its BVH is built on its first shape. */
#include <stdlib.h>

#include "collide/collision_mesh.h"

static Point3 triangle_centroid(const ObstacleMesh *source, uint32_t number) {
  const uint32_t *corner = source->triangles[number].corner;
  return point_from(vec_add(vec_add(source->points[corner[0]], source->points[corner[1]]),
                            source->points[corner[2]])) /
         3;
}

/* A vertex gets its slack from the facet that takes it. */
static void facets_make(CollisionMesh *mesh, const ObstacleMesh *source, float slack) {
  const CollisionMeshSize first = mesh->obstacle_size;
  memset(mesh->vertices.items + first.vertices, 0, source->point_count * sizeof(CollisionVertex));
  for (size_t t = 0; t < source->triangle_count; t++) {
    Facet facet = {
        .body = (uint32_t)mesh->bodies.count, .features = 1U << FIRST_TRIANGLE_BIT, .slack = slack};
    for (int k = 0; k < 3; k++) {
      const uint32_t point = source->triangles[t].corner[k];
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
  const ObstacleMesh *source = &obstacle_path->obstacle->mesh;
  const CollisionMeshSize first = mesh->obstacle_size;
  const size_t count = source->triangle_count;
  Body body = {.obstacle_path = obstacle_path,
               .first_vertex = (uint32_t)first.vertices,
               .vertex_count = (uint32_t)source->point_count};
  Point3 *centroids = malloc(count * sizeof *centroids);
  bool ok = centroids && LIST_RESIZE(mesh->vertices, first.vertices + source->point_count) &&
            LIST_RESIZE(mesh->facets, first.facets + count);
  if (ok) {
    facets_make(mesh, source, slack);
    for (uint32_t t = 0; t < count; t++) {
      centroids[t] = triangle_centroid(source, t);
    }
    ok = bvh_build_triangles(mesh, first.facets, centroids, &body.root) &&
         LIST_ADD(mesh->bodies, body);
    mesh->first_cloth = mesh->bodies.count;
    mesh->obstacle_size =
        (CollisionMeshSize){mesh->vertices.count, mesh->facets.count, mesh->nodes.count};
  }
  free(centroids);
  return ok;
}
