#include "collide/stitching.h"

#include <stdlib.h>

/* Opened by its whole gap, a seam bears the weight of this many metres of its cloth. */
static const double BORNE_LENGTH = 50;
/* It stiffens up to this share of the gap, so that a light load does not slow the solver. */
static const double KNEE = 0.5, SLACK_STIFFNESS = 0.01;

/* Until it is welded, a stitch joins points this many cells beyond each rim. The sides then stop
 * edge to edge, and do not slide over each other. A blocked one backs off further, to try again. */
static const double STANDOFFS[] = {
    [STITCH_OPEN] = 0.1, [STITCH_BLOCKED] = 0.6, [STITCH_WELDED] = 0};

static const BandPoint *rim_point(const Grid *grid, Weld point) {
  return &grid->pieces[point.piece].outline.trim->points.items[point.point];
}

/* The weights of the carrying cell's corners at any place, which may lie beyond it. */
static void shares_at(const Grid *grid, Weld point, Flat at,
                      WeightedParticle shares[POINT_SHARES]) {
  const Piece *piece = &grid->pieces[point.piece];
  const Site cell = rim_point(grid, point)->site;
  const Flat within = outline_within(&piece->outline, cell, at);
  for (int corner = 0; corner < POINT_SHARES; corner++) {
    const Site site = site_corner(cell, corner);
    const Block *block = level_owner(piece->levels, site);
    const double weight =
        (corner % 2 ? within.x : 1 - within.x) * (corner / 2 ? within.y : 1 - within.y);
    shares[corner] = (WeightedParticle){(uint32_t)(block - grid->blocks), block_slot(block, site),
                                        (float)weight};
  }
}

void rim_shares(const Grid *grid, Weld point, WeightedParticle shares[POINT_SHARES]) {
  shares_at(grid, point, rim_point(grid, point)->at, shares);
}

/* Of bending across a seam, in N m. */
static double rigidity_across(const Material *material, Flat inward) {
  const double warp = inward.x * inward.x, weft = inward.y * inward.y;
  return material->bending[WARP].backbone.slope[0] * warp * warp +
         material->bending[WEFT].backbone.slope[0] * weft * weft +
         2 * material->twist * warp * weft;
}

/* The kink is the sum of the two sides' inward tangents, each times `reach`. It bends half a cell
 * of each side. */
static void links_make(const Stitching *stitching, size_t number) {
  const Grid *grid = stitching->grid;
  const Stitch *stitch = &stitching->stitches[number];
  Link *gap = &stitching->links[STITCH_LINKS * number + LINK_GAP];
  Link *kink = &stitching->links[STITCH_LINKS * number + LINK_KINK];
  const double reach = outline_longer_spacing(&grid->pieces[stitch->ends[0].piece].outline) / 2;
  const double finer =
      fmin(2 * reach, outline_longer_spacing(&grid->pieces[stitch->ends[1].piece].outline));
  const float standoff = (float)(STANDOFFS[stitching->states[number]] * finer / reach);
  double compliance = 0, weight = 0;
  for (int end = 0; end < 2; end++) {
    const Weld point = stitch_end(stitch, end);
    const Piece *piece = &grid->pieces[point.piece];
    const Flat at = rim_point(grid, point)->at, inward = stitch->ends[end].inward;
    WeightedParticle here[POINT_SHARES], inside[POINT_SHARES];
    rim_shares(grid, point, here);
    shares_at(grid, point, flat_add_scaled(at, reach, inward), inside);
    for (int k = 0; k < POINT_SHARES; k++) {
      inside[k].weight -= here[k].weight;
      here[k].weight = (end == 0 ? 1.0F : -1.0F) * (here[k].weight - standoff * inside[k].weight);
      gap->shares[POINT_SHARES * end + k] = here[k];
      kink->shares[POINT_SHARES * end + k] = inside[k];
    }
    const double *spacing = piece->levels[0].spacing;
    compliance += hypot(spacing[WARP] * inward.x, spacing[WEFT] * inward.y) / 2 /
                  rigidity_across(&piece->material, inward);
    weight = fmax(weight, piece->material.weight * EARTH_GRAVITY);
  }
  const double most = BORNE_LENGTH * weight * stitch->width / stitching->gaps[number];
  gap->least = (float)(SLACK_STIFFNESS * most);
  gap->growth = (float)(most / pow(KNEE * stitching->gaps[number], 2));
  gap->most = (float)most;
  kink->least = kink->most = (float)(stitch->width / (compliance * reach * reach));
}

static bool welds_list(Stitching *stitching) {
  const Grid *grid = stitching->grid;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    stitching->weld_count += piece->outline.trim ? piece->outline.trim->rim_count : 0;
  }
  Weld *weld = stitching->welds = calloc(stitching->weld_count + 1, sizeof *stitching->welds);
  for (uint32_t p = 0; weld && p < grid->piece_count; p++) {
    const Trim *trim = grid->pieces[p].outline.trim;
    for (uint32_t point = 0; trim && point < trim->rim_count; point++) {
      *weld++ = (Weld){p, point, 0};
    }
  }
  return weld != NULL;
}

bool stitching_init(Stitching *stitching, const Grid *grid, const Stitches *stitches,
                    const SelfCollision *settings) {
  const size_t count = stitches->count;
  *stitching = (Stitching){grid,
                           stitches->items,
                           count,
                           calloc(STITCH_LINKS * count + 1, sizeof *stitching->links),
                           calloc(count + 1, sizeof *stitching->gaps),
                           calloc(count + 1, sizeof *stitching->states),
                           .pull = INFINITY};
  if (!stitching->links || !stitching->gaps || !stitching->states || !welds_list(stitching)) {
    return false;
  }
  for (size_t s = 0; s < count; s++) {
    const StitchEnd *ends = stitches->items[s].ends;
    stitching->gaps[s] = 2 * lesser(layer_clearance(&grid->pieces[ends[0].piece], settings),
                                    layer_clearance(&grid->pieces[ends[1].piece], settings));
    stitching->states[s] = STITCH_WELDED;
  }
  stitching_weld(stitching);
  return true;
}

void stitching_free(Stitching *stitching) {
  free(stitching->links);
  free(stitching->gaps);
  free(stitching->states);
  free(stitching->welds);
}

static uint32_t end_number(const Stitching *stitching, const StitchEnd *end) {
  return (uint32_t)stitching->grid->pieces[end->piece].outline.trim->first_rim + end->point;
}

/* Two rings become one when any two of their members swap successors. */
void stitching_weld(const Stitching *stitching) {
  Weld *welds = stitching->welds;
  for (uint32_t w = 0; w < stitching->weld_count; w++) {
    welds[w].next = w;
  }
  for (size_t s = 0; s < stitching->count; s++) {
    const uint32_t a = end_number(stitching, &stitching->stitches[s].ends[0]);
    const uint32_t b = end_number(stitching, &stitching->stitches[s].ends[1]);
    links_make(stitching, s);
    uint32_t member = welds[a].next;
    while (member != a && member != b) {
      member = welds[member].next;
    }
    if (stitching->states[s] == STITCH_WELDED && member != b) {
      const uint32_t next = welds[a].next;
      welds[a].next = welds[b].next;
      welds[b].next = next;
    }
  }
}

/* From the first, so that the weights need not add up exactly. */
Vec3 rim_position(const Grid *grid, Weld point) {
  WeightedParticle shares[POINT_SHARES];
  rim_shares(grid, point, shares);
  const Vec3 first = precise_get(grid->blocks[shares->block].state.position, shares->slot);
  Vec3 position = first;
  for (const WeightedParticle *share = shares + 1; share < shares + POINT_SHARES; share++) {
    const Vec3 place = precise_get(grid->blocks[share->block].state.position, share->slot);
    position = vec_add_scaled(position, share->weight, vec_sub(place, first));
  }
  return position;
}

/* Summed from the lowest member, so that all get the same bits. */
Vec3 weld_position(const Stitching *stitching, size_t number) {
  const Weld *welds = stitching->welds;
  size_t lowest = number, count = 1;
  for (size_t w = welds[number].next; w != number; w = welds[w].next, count++) {
    lowest = w < lowest ? w : lowest;
  }
  Vec3 sum = {0};
  for (size_t k = 0, w = lowest; k < count; k++, w = welds[w].next) {
    sum = vec_add(sum, rim_position(stitching->grid, welds[w]));
  }
  return vec_scale(sum, 1 / (double)count);
}

double stitch_opening(const Stitching *stitching, size_t number) {
  const Stitch *stitch = &stitching->stitches[number];
  return vec_length(vec_sub(rim_position(stitching->grid, stitch_end(stitch, 0)),
                            rim_position(stitching->grid, stitch_end(stitch, 1))));
}

size_t stitching_widest(const Stitching *stitching) {
  size_t widest = 0;
  double most = 0;
  for (size_t s = 0; s < stitching->count; s++) {
    const double opening = stitch_opening(stitching, s);
    widest = opening > most ? s : widest;
    most = fmax(most, opening);
  }
  return widest;
}
