/* The skin of a free outline's band. */
#include <stdlib.h>

#include "collide/tree.h"
#include "collide/weaving.h"

/* One vertex serves all the points that are welded to this one. */
static void weld_add(Weaving *weaving, uint32_t number) {
  Skin *skin = weaving->skin;
  const Weld *welds = weaving->stitching->welds;
  SkinVertex vertex = {(uint32_t)skin->shares.count, 0, {(int)number, -1}, INFINITY};
  for (uint32_t w = number; weaving->ok && weaving->rims[w] == 0; w = welds[w].next) {
    weaving->rims[w] = (uint32_t)skin->vertices.count + 1;
    vertex.slack = lesser(vertex.slack, level_slack(weaving->grid->pieces[welds[w].piece].levels));
    vertex.share_count += POINT_SHARES;
    if ((weaving->ok = LIST_RESIZE(skin->shares, vertex.first_share + vertex.share_count))) {
      rim_shares(weaving->grid, welds[w], &skin->shares.items[skin->shares.count - POINT_SHARES]);
    }
  }
  for (size_t s = vertex.first_share; s < skin->shares.count; s++) {
    skin->shares.items[s].weight *= POINT_SHARES / (float)vertex.share_count;
  }
  weaving->ok &= LIST_ADD(skin->vertices, vertex);
}

static Point3 triangle_weave(Weaving *weaving, Triangle triangle) {
  const Trim *trim = weaving->piece->outline.trim;
  Facet facet = weaving_facet(weaving, weaving->piece->levels);
  Point3 middle = {0};
  facet.features = 1U << FIRST_TRIANGLE_BIT;
  facet.square.first = trim->points.items[triangle.corner[0]].site;
  for (int k = 0; k < 3 && weaving->ok; k++) {
    const BandPoint *point = &trim->points.items[triangle.corner[k]];
    const int corner = TRIANGLE_CORNERS[0][k];
    middle += (Point3){(float)point->at.x, (float)point->at.y} / 3;
    if (triangle.corner[k] >= trim->rim_count) {
      weaving_corner(weaving, &facet, corner, weaving->piece->levels, point->site, point->site);
      continue;
    }
    const uint32_t number = (uint32_t)trim->first_rim + triangle.corner[k];
    if (weaving->rims[number] == 0) {
      weld_add(weaving, number);
      facet.features |= 1U << corner;
    }
    facet.corners[corner] = weaving->rims[number] - 1;
  }
  facet.corners[2] = facet.corners[0];
  weaving->ok &= LIST_ADD(weaving->skin->facets, facet);
  return middle;
}

Part band_weave(Weaving *weaving) {
  Skin *skin = weaving->skin;
  const Trim *trim = weaving->piece->outline.trim;
  const size_t first = skin->bodies.items[weaving->body].first_band = (uint32_t)skin->facets.count;
  Point3 *middles = malloc(trim->triangles.count * sizeof *middles);
  weaving->ok &= middles != NULL;
  for (size_t t = 0; middles && weaving->ok && t < trim->triangles.count; t++) {
    middles[t] = triangle_weave(weaving, trim->triangles.items[t]);
  }
  Part root = NO_PART;
  weaving->ok = weaving->ok && triangles_arrange(skin, first, middles, &root);
  free(middles);
  return root;
}
