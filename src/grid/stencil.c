#include "grid/stencil.h"

static void term_add(Stencil *stencil, const Level *level, Site site, double weight) {
  if (weight != 0 && stencil->count < MAX_TERMS) {
    stencil->terms[stencil->count++] = (Term){.level = level, .site = site, .weight = weight};
  }
}

static void cell_add(Stencil *stencil, const Level *level, Site cell, double u, double v,
                     double weight) {
  for (int corner = 0; corner < 4; corner++) {
    term_add(stencil, level, site_corner(cell, corner),
             weight * (corner % 2 ? u : 1 - u) * (corner / 2 ? v : 1 - v));
  }
}

/* Interpolates within the coarser leaf that a ghost touches. */
static void ghost_add(Stencil *stencil, Term ghost) {
  const Level *level = ghost.level;
  const Site first = {ghost.site.i - 1, ghost.site.j - 1};
  Site cell = first;
  for (int corner = 1; level_cell(level, MESH_NOW, cell) != CELL_COARSER; corner++) {
    cell = site_corner(first, corner);
  }
  double scale = 1;
  do {
    level = level->coarser;
    cell = site_halved(cell);
    scale /= 2;
  } while (level_cell(level, MESH_NOW, cell) == CELL_COARSER);
  cell_add(stencil, level, cell, scale * ghost.site.i - cell.i, scale * ghost.site.j - cell.j,
           ghost.weight);
}

/* Takes the finer particle in the same place. Where a coarse cell overhangs the cloth there may be
 * none, and the finer cell nearby with the most cloth is extended instead. */
static void covered_add(Stencil *stencil, Term covered) {
  const Level *finer = covered.level->finer;
  const Site site = {2 * covered.site.i, 2 * covered.site.j};
  if (level_role(finer, MESH_NOW, site) != ROLE_NONE) {
    term_add(stencil, finer, site, covered.weight);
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
    Term *term = &stencil->terms[k];
    const Role role = level_role(term->level, MESH_NOW, term->site);
    if (role == ROLE_ACTIVE) {
      term->block = level_owner(term->level, term->site);
      term->slot = block_slot(term->block, term->site);
      k++;
      continue;
    }
    const Term replaced = *term;
    *term = stencil->terms[--stencil->count];
    if (role == ROLE_GHOST) {
      ghost_add(stencil, replaced);
    } else if (role == ROLE_COVERED) {
      covered_add(stencil, replaced);
    }
  }
}

void stencil_at_site(Stencil *stencil, const Level *level, Site site) {
  stencil->count = 0;
  term_add(stencil, level, site, 1);
  stencil_resolve(stencil);
}

void stencil_in_cell(Stencil *stencil, const Level *level, Site cell, double u, double v) {
  stencil->count = 0;
  cell_add(stencil, level, cell, u, v, 1);
  stencil_resolve(stencil);
}

Vec3 stencil_position(const Stencil *stencil) {
  Vec3 position = {0};
  for (const Term *term = stencil->terms; term < stencil->terms + stencil->count; term++) {
    position = vec_add_scaled(position, term->weight,
                              precise_get(term->block->state.position, term->slot));
  }
  return position;
}

Vec3 level_position(const Level *level, Site site) {
  Stencil stencil;
  stencil_at_site(&stencil, level, site);
  return stencil_position(&stencil);
}
