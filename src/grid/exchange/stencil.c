#include "grid/exchange/stencil.h"

static void entry_add(Stencil *stencil, const Level *level, Site site, double weight) {
  if (weight != 0 && stencil->count < MAX_STENCIL_ENTRIES) {
    stencil->entries[stencil->count++] =
        (StencilEntry){.level = level, .site = site, .weight = weight};
  }
}

static void cell_add(Stencil *stencil, const Level *level, Site cell, double u, double v,
                     double weight) {
  for (int corner = 0; corner < 4; corner++) {
    entry_add(stencil, level, site_corner(cell, corner),
              weight * (corner % 2 ? u : 1 - u) * (corner / 2 ? v : 1 - v));
  }
}

/* Interpolates within the coarser leaf that a hanging node touches. */
static void hanging_add(Stencil *stencil, StencilEntry node) {
  const Level *level = node.level;
  const Site first = {node.site.i - 1, node.site.j - 1};
  Site cell = first;
  for (int corner = 1; level_cell(level, MESH_CURRENT, cell) != CELL_COARSER; corner++) {
    cell = site_corner(first, corner);
  }
  const Leaf leaf = leaf_holding(level, cell);
  const double scale = 1.0 / (1 << (leaf.level->number - level->number));
  cell_add(stencil, leaf.level, leaf.cell, scale * node.site.i - leaf.cell.i,
           scale * node.site.j - leaf.cell.j, node.weight);
}

/* Takes the finer particle in the same place. Where a coarse cell overhangs the cloth there may be
 * none, and the finer cell nearby with the most cloth is extended instead. */
static void covered_add(Stencil *stencil, StencilEntry covered) {
  const Level *finer = covered.level->finer;
  const Site site = {2 * covered.site.i, 2 * covered.site.j};
  if (level_role(finer, MESH_CURRENT, site) != ROLE_NONE) {
    entry_add(stencil, finer, site, covered.weight);
    return;
  }
  Site best = site;
  for (int j = site.j - 2; j < site.j + 2; j++) {
    for (int i = site.i - 2; i < site.i + 2; i++) {
      if (level_coverage(finer, (Site){i, j}) > level_coverage(finer, best)) {
        best = (Site){i, j};
      }
    }
  }
  cell_add(stencil, finer, best, site.i - best.i, site.j - best.j, covered.weight);
}

/* Replaces each term that is not an active particle, until none is left. */
static void stencil_resolve(Stencil *stencil) {
  for (int k = 0; k < stencil->count;) {
    StencilEntry *entry = &stencil->entries[k];
    const Role role = level_role(entry->level, MESH_CURRENT, entry->site);
    if (role == ROLE_ACTIVE) {
      entry->block = exchange_owner(entry->level, entry->site);
      entry->slot = block_slot(entry->block, entry->site);
      k++;
      continue;
    }
    const StencilEntry replaced = *entry;
    *entry = stencil->entries[--stencil->count];
    if (role == ROLE_HANGING) {
      hanging_add(stencil, replaced);
    } else if (role == ROLE_COVERED) {
      covered_add(stencil, replaced);
    }
  }
}

void stencil_at_site(Stencil *stencil, const Level *level, Site site) {
  stencil->count = 0;
  entry_add(stencil, level, site, 1);
  stencil_resolve(stencil);
}

void stencil_in_cell(Stencil *stencil, const Level *level, Site cell, double u, double v) {
  stencil->count = 0;
  const Leaf leaf = leaf_holding(level, cell);
  const int size = 1 << (leaf.level->number - level->number);
  cell_add(stencil, leaf.level, leaf.cell, (cell.i - size * leaf.cell.i + u) / size,
           (cell.j - size * leaf.cell.j + v) / size, 1);
  stencil_resolve(stencil);
}

size_t leaf_particles(Leaf leaf, const float weights[4],
                      WeightedParticle particles[MOST_LEAF_PARTICLES]) {
  size_t count = 0;
  for (int corner = 0; corner < 4; corner++) {
    Stencil stencil;
    stencil_at_site(&stencil, leaf.level, site_corner(leaf.cell, corner));
    for (int k = 0; k < stencil.count && count < MOST_LEAF_PARTICLES; k++) {
      const StencilEntry *entry = &stencil.entries[k];
      particles[count++] = (WeightedParticle){entry->block->number, entry->slot,
                                              weights[corner] * (float)entry->weight};
    }
  }
  return count;
}

Vec3 stencil_position(const Stencil *stencil) {
  Vec3 position = {0};
  for (const StencilEntry *entry = stencil->entries; entry < stencil->entries + stencil->count;
       entry++) {
    position = vec_add_scaled(position, entry->weight,
                              precise_get(entry->block->state.position, entry->slot));
  }
  return position;
}

Vec3 level_position(const Level *level, Site site) {
  Stencil stencil;
  stencil_at_site(&stencil, level, site);
  return stencil_position(&stencil);
}
