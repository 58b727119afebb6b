/* The skin of a mesh obstacle. Its tree goes by its first shape. */
#include <stdlib.h>

#include "collide/tree.h"

static Point3 triangle_middle(const ObstacleMesh *shell, uint32_t number) {
  const uint32_t *corner = shell->triangles[number].corner;
  return point_from(vec_add(vec_add(shell->points[corner[0]], shell->points[corner[1]]),
                            shell->points[corner[2]])) /
         3;
}

/* A vertex gets its slack from the facet that takes it. */
static void facets_make(Skin *skin, const ObstacleMesh *shell, float slack) {
  const SkinSize first = skin->obstacle_size;
  memset(skin->vertices.items + first.vertices, 0, shell->point_count * sizeof(SkinVertex));
  for (size_t t = 0; t < shell->triangle_count; t++) {
    Facet facet = {
        .body = (uint32_t)skin->bodies.count, .features = 1U << FIRST_TRIANGLE_BIT, .slack = slack};
    for (int k = 0; k < 3; k++) {
      const uint32_t point = shell->triangles[t].corner[k];
      SkinVertex *vertex = &skin->vertices.items[first.vertices + point];
      facet.corners[TRIANGLE_CORNERS[0][k]] = (uint32_t)first.vertices + point;
      facet.features |= (unsigned)(vertex->slack == 0) << TRIANGLE_CORNERS[0][k];
      *vertex = (SkinVertex){.site = {(int)point, 0}, .slack = slack};
    }
    facet.corners[2] = facet.corners[0];
    skin->facets.items[first.facets + t] = facet;
  }
}

bool skin_add_obstacle(Skin *skin, const Passage *passage, float slack) {
  const ObstacleMesh *shell = &passage->obstacle->shell;
  const SkinSize first = skin->obstacle_size;
  const size_t count = shell->triangle_count;
  Body body = {.passage = passage,
               .first_vertex = (uint32_t)first.vertices,
               .vertex_count = (uint32_t)shell->point_count};
  Point3 *middles = malloc(count * sizeof *middles);
  bool ok = middles && LIST_RESIZE(skin->vertices, first.vertices + shell->point_count) &&
            LIST_RESIZE(skin->facets, first.facets + count);
  if (ok) {
    facets_make(skin, shell, slack);
    for (uint32_t t = 0; t < count; t++) {
      middles[t] = triangle_middle(shell, t);
    }
    ok = triangles_arrange(skin, first.facets, middles, &body.root) && LIST_ADD(skin->bodies, body);
    skin->first_cloth = skin->bodies.count;
    skin->obstacle_size =
        (SkinSize){skin->vertices.count, skin->facets.count, skin->branches.count};
  }
  free(middles);
  return ok;
}
