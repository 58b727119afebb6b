/* The collision mesh of the cloth: each piece's cells, and the band along any free outline. */
#include <stdlib.h>

#include "collide/mesh_builder.h"

/* At a particle of the finest grid that no cell has as a corner. */
static bool particle_add(const MeshBuilder *builder, Site site) {
  CollisionMesh *mesh = builder->mesh;
  const Level *finest = builder->piece->levels;
  const size_t first = mesh->particles.count;
  if (!LIST_RESERVE(mesh->particles, first + MAX_STENCIL_ENTRIES)) {
    return false;
  }
  const size_t count = site_particles(finest, site, site, mesh->particles.items + first);
  mesh->particles.count += count;
  builder->numbers[outline_site(&builder->piece->outline, site)] =
      (uint32_t)mesh->vertices.count + 1;
  return LIST_ADD(mesh->vertices,
                  (CollisionVertex){(uint32_t)first, (uint32_t)count, site, level_slack(finest)});
}

/* One vertex serves all the points that are welded to this one. */
static bool weld_add(const MeshBuilder *builder, uint32_t number) {
  CollisionMesh *mesh = builder->mesh;
  const Grid *grid = builder->welds->grid;
  const WeldPoint *welds = builder->welds->points;
  CollisionVertex vertex = {(uint32_t)mesh->particles.count, 0, {(int)number, -1}, INFINITY};
  float points = 0;
  for (uint32_t w = number; builder->rims[w] == 0; w = welds[w].next) {
    if (!LIST_RESERVE(mesh->particles, mesh->particles.count + MOST_LEAF_PARTICLES)) {
      return false;
    }
    builder->rims[w] = (uint32_t)mesh->vertices.count + 1;
    vertex.slack = lesser(vertex.slack, level_slack(grid->pieces[welds[w].piece].levels));
    mesh->particles.count +=
        rim_particles(grid, welds[w], mesh->particles.items + mesh->particles.count);
    points++;
  }
  vertex.particle_count = (uint32_t)mesh->particles.count - vertex.first_particle;
  for (size_t s = vertex.first_particle; s < mesh->particles.count; s++) {
    mesh->particles.items[s].weight *= 1 / points;
  }
  return LIST_ADD(mesh->vertices, vertex);
}

static bool triangle_add(const MeshBuilder *builder, Triangle triangle, Point3 *centroid) {
  const Outline *outline = &builder->piece->outline;
  const Trim *trim = outline->trim;
  Facet facet = builder_facet(builder, builder->piece->levels);
  facet.features = 1U << FIRST_TRIANGLE_BIT;
  facet.square.first = trim->points.items[triangle.corner[0]].site;
  *centroid = (Point3){0};
  for (int k = 0; k < 3; k++) {
    const BandPoint *point = &trim->points.items[triangle.corner[k]];
    const int corner = TRIANGLE_CORNERS[0][k];
    const bool on_rim = triangle.corner[k] < trim->rim_count;
    const uint32_t weld = (uint32_t)trim->first_rim + triangle.corner[k];
    const uint32_t *number =
        on_rim ? &builder->rims[weld] : &builder->numbers[outline_site(outline, point->site)];
    if (*number == 0) {
      if (!(on_rim ? weld_add(builder, weld) : particle_add(builder, point->site))) {
        return false;
      }
      facet.features |= 1U << corner;
    }
    facet.corners[corner] = *number - 1;
    CollisionVertex *vertex = &builder->mesh->vertices.items[*number - 1];
    vertex->slack = lesser(vertex->slack, facet.slack);
    *centroid += (Point3){(float)point->at.x, (float)point->at.y} / 3;
  }
  facet.corners[2] = facet.corners[0];
  return LIST_ADD(builder->mesh->facets, facet);
}

/* Adds the band of a piece with a free outline, and a node that joins its BVH to the cells'. */
static bool band_add(const MeshBuilder *builder, size_t first_facet) {
  CollisionMesh *mesh = builder->mesh;
  Body *body = &mesh->bodies.items[builder->body];
  const Trim *trim = builder->piece->outline.trim;
  body->first_band = (uint32_t)mesh->facets.count;
  Point3 *centroids = malloc(trim->triangles.count * sizeof *centroids);
  bool ok = centroids != NULL;
  for (size_t t = 0; ok && t < trim->triangles.count; t++) {
    ok = triangle_add(builder, trim->triangles.items[t], &centroids[t]);
  }
  BvhNode both = {.children = {BVH_NONE, body->root},
                  .child_count = body->root == BVH_NONE ? 1 : 2,
                  .facet_count = (uint32_t)(mesh->facets.count - first_facet)};
  ok = ok && bvh_build_triangles(mesh, body->first_band, centroids, &both.children[0]);
  free(centroids);
  body->root = (BvhRef)mesh->nodes.count;
  return ok && LIST_ADD(mesh->nodes, both);
}

static bool cloth_build(MeshBuilder builder) {
  CollisionMesh *mesh = builder.mesh;
  Body *body = &mesh->bodies.items[builder.body];
  const int *particles = body->piece->outline.particles;
  const size_t first_facet = mesh->facets.count;
  builder.piece = body->piece;
  builder.numbers = calloc((size_t)particles[WARP] * (size_t)particles[WEFT], sizeof(uint32_t));
  body->first_vertex = (uint32_t)mesh->vertices.count;
  const bool ok = builder.numbers && quadtree_add(&builder, &body->root) &&
                  vertices_add(&builder, first_facet) &&
                  (!body->piece->outline.trim || band_add(&builder, first_facet));
  body->vertex_count = (uint32_t)mesh->vertices.count - body->first_vertex;
  free(builder.numbers);
  return ok;
}

bool collision_mesh_build(CollisionMesh *mesh, const Welds *welds) {
  mesh->particles.count = 0;
  mesh->vertices.count = mesh->obstacle_size.vertices;
  mesh->facets.count = mesh->obstacle_size.facets;
  mesh->nodes.count = mesh->obstacle_size.nodes;
  uint32_t *rims = calloc(welds->point_count + 1, sizeof *rims);
  bool ok = rims != NULL;
  for (size_t body = mesh->first_cloth; ok && body < mesh->bodies.count; body++) {
    ok = cloth_build((MeshBuilder){mesh, welds, .body = (uint32_t)body, .rims = rims});
  }
  free(rims);
  const size_t first = mesh->obstacle_size.vertices, count = mesh->vertices.count;
  if (!ok || !LIST_RENEW(mesh->vertex_paths, first, count) ||
      !LIST_RENEW(mesh->deviations, 0, count)) {
    return false;
  }
  memset(mesh->deviations.items, 0, first * sizeof(float));
  mesh->placed = false;
  return true;
}

void collision_mesh_free(CollisionMesh *mesh) {
  free(mesh->bodies.items);
  free(mesh->particles.items);
  free(mesh->vertices.items);
  free(mesh->vertex_paths.items);
  free(mesh->deviations.items);
  free(mesh->facets.items);
  free(mesh->nodes.items);
}
