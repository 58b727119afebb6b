#include "sim/tightness.h"

#include "grid/exchange/stencil.h"
#include "sim/basted_start.h"

typedef struct {
  double length; /* m */
  Vec3 end;      /* of the yarn */
} Shortfall;

static double strain_under(const Law *law, double tension) {
  enum { HALVINGS = 30 };
  const double MOST_STRAIN = 10;
  double low = 0, high = MOST_STRAIN;
  for (int k = 0; k < HALVINGS; k++) {
    const double middle = (low + high) / 2;
    *(law_backbone(law, middle) < tension ? &low : &high) = middle;
  }
  return high;
}

/* Of the yarn that starts at a site on the grid's border, if its edges may be this long. */
static Shortfall yarn_shortfall(const Piece *piece, Yarn yarn, Site site, double longest) {
  Shortfall shortfall = {0};
  for (int k = 1; k < piece->outline.particles[yarn]; k++) {
    const Site next = site_along(site, yarn, 1);
    if (outline_has_particle(&piece->outline, site) &&
        outline_has_particle(&piece->outline, next)) {
      shortfall.end = level_position(piece->levels, next);
      shortfall.length +=
          vec_length(vec_sub(shortfall.end, level_position(piece->levels, site))) - longest;
    }
    site = next;
  }
  return shortfall;
}

static Shortfall shortfall_find(const Grid *grid, double pull) {
  Shortfall worst = {0};
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      const Yarn across = yarn == WARP ? WEFT : WARP;
      const double longest = outline_spacing(&piece->outline, yarn) *
                             (1 + strain_under(&piece->material->tension[yarn], pull));
      for (int row = 0; row < piece->outline.particles[across]; row++) {
        const Shortfall own =
            yarn_shortfall(piece, yarn, site_along((Site){0, 0}, across, row), longest);
        worst = own.length > worst.length ? own : worst;
      }
    }
  }
  return worst;
}

void tightness_explain(const Sim *sim, double pull, Error *error) {
  const Welds *welds = &sim->state.welds;
  const Shortfall shortfall = shortfall_find(welds->grid, pull);
  const Stitch *nearest = NULL;
  double least = INFINITY;
  for (const Stitch *stitch = welds->stitches; stitch < welds->stitches + welds->stitch_count;
       stitch++) {
    const double distance =
        vec_length(vec_sub(rim_position(welds->grid, stitch_end(stitch, 0)), shortfall.end));
    nearest = distance < least ? stitch : nearest;
    least = fmin(least, distance);
  }
  if (nearest && shortfall.length > 0) {
    seam_fail_open(
        sim->model.scene, nearest->seam, (size_t[]){nearest->ends[0].piece, nearest->ends[1].piece},
        shortfall.length, shortfall.end,
        label_of("the garment is too tight, and %.0f N/m does not stretch it so far", pull).text,
        error);
  }
}
