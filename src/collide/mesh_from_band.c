/* The collision mesh of a free outline's band. */
#include <stdlib.h>

#include "collide/bvh_build.h"
#include "collide/mesh_builder.h"

/* One vertex serves all the points that are welded to this one. */
static void weld_add(MeshBuilder *builder, uint32_t number) {
  CollisionMesh *mesh = builder->mesh;
  const RimPoint *welds = builder->welds->points;
  CollisionVertex vertex = {(uint32_t)mesh->shares.count, 0, {(int)number, -1}, INFINITY};
  for (uint32_t w = number; builder->ok && builder->rims[w] == 0; w = welds[w].next) {
    builder->rims[w] = (uint32_t)mesh->vertices.count + 1;
    vertex.slack = lesser(vertex.slack, level_slack(builder->grid->pieces[welds[w].piece].levels));
    vertex.share_count += RIM_PARTICLES;
    if ((builder->ok = LIST_RESIZE(mesh->shares, vertex.first_share + vertex.share_count))) {
      rim_particles(builder->grid, welds[w], (Flat){0},
                    &mesh->shares.items[mesh->shares.count - RIM_PARTICLES]);
    }
  }
  for (size_t s = vertex.first_share; s < mesh->shares.count; s++) {
    mesh->shares.items[s].weight *= RIM_PARTICLES / (float)vertex.share_count;
  }
  builder->ok &= LIST_ADD(mesh->vertices, vertex);
}

static Point3 triangle_build(MeshBuilder *builder, Triangle triangle) {
  const Trim *trim = builder->piece->outline.trim;
  Facet facet = builder_facet(builder, builder->piece->levels);
  Point3 middle = {0};
  facet.features = 1U << FIRST_TRIANGLE_BIT;
  facet.square.first = trim->points.items[triangle.corner[0]].site;
  for (int k = 0; k < 3 && builder->ok; k++) {
    const BandPoint *point = &trim->points.items[triangle.corner[k]];
    const int corner = TRIANGLE_CORNERS[0][k];
    middle += (Point3){(float)point->at.x, (float)point->at.y} / 3;
    if (triangle.corner[k] >= trim->rim_count) {
      builder_corner(builder, &facet, corner, builder->piece->levels, point->site, point->site);
      continue;
    }
    const uint32_t number = (uint32_t)trim->first_rim + triangle.corner[k];
    if (builder->rims[number] == 0) {
      weld_add(builder, number);
      facet.features |= 1U << corner;
    }
    facet.corners[corner] = builder->rims[number] - 1;
  }
  facet.corners[2] = facet.corners[0];
  builder->ok &= LIST_ADD(builder->mesh->facets, facet);
  return middle;
}

BvhRef band_build(MeshBuilder *builder) {
  CollisionMesh *mesh = builder->mesh;
  const Trim *trim = builder->piece->outline.trim;
  const size_t first = mesh->bodies.items[builder->body].first_band = (uint32_t)mesh->facets.count;
  Point3 *middles = malloc(trim->triangles.count * sizeof *middles);
  builder->ok &= middles != NULL;
  for (size_t t = 0; middles && builder->ok && t < trim->triangles.count; t++) {
    middles[t] = triangle_build(builder, trim->triangles.items[t]);
  }
  BvhRef root = BVH_NONE;
  builder->ok = builder->ok && bvh_build_triangles(mesh, first, middles, &root);
  free(middles);
  return root;
}
