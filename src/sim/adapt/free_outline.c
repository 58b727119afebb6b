/* Cells overhang a free outline, and solids touch them there. So the outline is kept on the
 * coarsest level that resolves both the fabric's folds and a garment's cut, and on finer ones only
 * where a cell would bridge a gap. */
#include "sim/adapt/free_outline.h"

#include "model/trim.h"
#include "sim/adapt/policy.h"

static const double MOST_SPACING = 0.01; /* m */

static const Level *coarsest_resolving(const Piece *piece) {
  const double most =
      fmin(RESOLVING_SPACING * material_bending_length(piece->material), MOST_SPACING);
  const Level *level = piece->levels;
  while (level->coarser && 2 * fmax(level->spacing[WARP], level->spacing[WEFT]) <= most) {
    level = level->coarser;
  }
  return level;
}

/* Whether a row of the finest cells has none of cloth between two that have. */
static bool row_has_gap(const Level *finest, Site first, Yarn yarn, int length) {
  int parts = 0;
  bool within = false;
  for (int k = 0; k < length; k++) {
    const bool cloth = level_coverage(finest, site_along(first, yarn, k)) > 0;
    parts += cloth && !within;
    within = cloth;
  }
  return parts > 1;
}

/* Whether the four cells round a particle would join the two sides of a dart, a slit or a hole. */
static bool bridges_gap(const Level *level, Site site) {
  const int size = 1 << level->number;
  const Site first = {(site.i - 1) * size, (site.j - 1) * size};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    for (int row = 0; row < 2 * size; row++) {
      if (row_has_gap(level->piece->levels, site_along(first, yarn_other(yarn), row), yarn,
                      2 * size)) {
        return true;
      }
    }
  }
  return false;
}

static void gaps_anchor(const Level *level) {
  for (int j = 0; j < level->particles[WEFT]; j++) {
    for (int i = 0; i < level->particles[WARP]; i++) {
      if (bridges_gap(level, (Site){i, j})) {
        policy_anchor(level->finer, (Site){2 * i, 2 * j});
      }
    }
  }
}

static void band_site_anchor(const Level *level, Site site) {
  policy_subdivide(level->piece, site);
  policy_anchor(level, (Site){site.i >> level->number, site.j >> level->number});
}

void outline_anchor(const Piece *piece) {
  const Outline *outline = &piece->outline;
  const Level *resolving = coarsest_resolving(piece);
  for (size_t p = 0; p < outline->trim->points.count; p++) {
    band_site_anchor(resolving, outline->trim->points.items[p].site);
  }
  for (int j = 0; j + 1 < outline->particles[WEFT]; j++) {
    for (int i = 0; i + 1 < outline->particles[WARP]; i++) {
      if (outline_is_banded(outline, (Site){i, j}) && outline_coverage(outline, (Site){i, j}) > 0) {
        band_site_anchor(resolving, (Site){i, j});
      }
    }
  }
  for (const Level *level = resolving; level->finer; level = level->finer) {
    gaps_anchor(level);
  }
}
