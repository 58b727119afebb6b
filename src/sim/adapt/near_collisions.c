#include "sim/adapt/near_collisions.h"

#include "sim/adapt/policy.h"

static void facet_keep(Grid *grid, const CollisionMesh *mesh, const Facet *facet, bool at_mesh,
                       double least_spacing) {
  Piece *piece = &grid->pieces[facet->body - mesh->first_cloth];
  Level *level = &piece->levels[facet->square.level];
  const double spacing = fmax(level->spacing[WARP], level->spacing[WEFT]);
  const bool finer =
      level->finer && spacing / 2 >= least_spacing &&
      (facet->square.fill != SQUARE_WHOLE ||
       (at_mesh && spacing > RESOLVING_SPACING * material_bending_length(piece->material)));
  const Site first = facet->square.first;
  policy_keep(level, (Site){first.i >> level->number, first.j >> level->number}, finer);
}

/* The pairs are in order of their first facets, and then have the meshes' first. */
void policy_keep_near_collisions(Grid *grid, const Detector *detector, double least_spacing) {
  const CollisionMesh *mesh = &detector->mesh;
  const FacetPair *pairs = detector->pairs.sorted.items;
  for (size_t p = 0; p < detector->pairs.sorted.count; p++) {
    const Facet *second = &mesh->facets.items[pairs[p].second];
    const bool at_mesh = second->body < mesh->first_cloth;
    if (p == 0 || pairs[p].first != pairs[p - 1].first) {
      facet_keep(grid, mesh, &mesh->facets.items[pairs[p].first], at_mesh, least_spacing);
    }
    if (!at_mesh) {
      facet_keep(grid, mesh, second, false, least_spacing);
    }
  }
}
