#include "grid/ghosts.h"

#include <stdlib.h>

static bool is_ghost(const Block *block, int slot) {
  return block->level->coarser && block->weights.particle[slot] == 0 && block_uses(block, slot) &&
         level_role(block->level, MESH_NOW, block_site(block, slot)) == ROLE_GHOST;
}

static Ghost ghost_at(const Block *block, int slot) {
  const Level *coarser = block->level->coarser;
  const Site site = block_site(block, slot);
  Ghost ghost = {.slot = slot};
  for (int j = site.j / 2; j <= (site.j + 1) / 2; j++) {
    for (int i = site.i / 2; i <= (site.i + 1) / 2; i++) {
      const Block *parent = ghost.parents[ghost.parent_count] = level_owner(coarser, (Site){i, j});
      ghost.parent_slots[ghost.parent_count++] = block_slot(parent, (Site){i, j});
    }
  }
  return ghost;
}

/* Counts the owned ghosts, or those of the halo; and lists them too, unless `list` is NULL. */
static int ghosts_find(const Block *block, bool owned, Ghost *list) {
  int count = 0;
  FOR_EACH_SLOT (slot, block->edges) {
    if (is_ghost(block, slot) && block_owns(block, slot) == owned) {
      if (list) {
        list[count] = ghost_at(block, slot);
      }
      count++;
    }
  }
  return count;
}

bool ghosts_list(Block *block) {
  Ghosts *ghosts = &block->ghosts;
  free(ghosts->list);
  free(ghosts->burdens);
  const int owned = ghosts_find(block, true, NULL), count = owned + ghosts_find(block, false, NULL);
  ghosts->list = calloc((size_t)count + 1, sizeof *ghosts->list);
  ghosts->burdens = calloc((size_t)owned + 1, sizeof *ghosts->burdens);
  if (!ghosts->list || !ghosts->burdens) {
    ghosts->count = ghosts->owned = 0;
    return false;
  }
  ghosts->owned = ghosts_find(block, true, ghosts->list);
  ghosts->count = owned + ghosts_find(block, false, ghosts->list + owned);
  return true;
}

/* Counts the block's shares in the ghosts of one finer block; and lists them, unless `list` is
 * NULL. */
static int haunts_from(const Block *block, const Block *finer, Haunt *list) {
  int count = 0;
  for (int g = 0; g < finer->ghosts.owned; g++) {
    const Ghost *ghost = &finer->ghosts.list[g];
    for (int p = 0; p < ghost->parent_count; p++) {
      if (ghost->parents[p] == block) {
        if (list) {
          list[count] = (Haunt){.burden = &finer->ghosts.burdens[g],
                                .slot = ghost->parent_slots[p],
                                .share = 1 / (float)ghost->parent_count};
        }
        count++;
      }
    }
  }
  return count;
}

static int haunts_find(const Block *block, Haunt *list) {
  const Level *finer = block->level->finer;
  if (!finer || block_is_empty(block)) {
    return 0;
  }
  const Site first = {2 * block->origin.i, 2 * block->origin.j};
  const Site low = level_block_number(finer, first);
  const Site high = level_block_number(
      finer, (Site){first.i + 2 * block->owned.end.i, first.j + 2 * block->owned.end.j});
  int count = 0;
  for (int j = low.j; j <= high.j; j++) {
    for (int i = low.i; i <= high.i; i++) {
      const Block *source = level_block(finer, (Site){i, j});
      count += source ? haunts_from(block, source, list ? list + count : NULL) : 0;
    }
  }
  return count;
}

bool haunts_list(Block *block) {
  Ghosts *ghosts = &block->ghosts;
  free(ghosts->haunts);
  ghosts->haunts = calloc((size_t)haunts_find(block, NULL) + 1, sizeof *ghosts->haunts);
  ghosts->haunt_count = ghosts->haunts ? haunts_find(block, ghosts->haunts) : 0;
  return ghosts->haunts != NULL;
}

void ghosts_free(Block *block) {
  free(block->ghosts.list);
  free(block->ghosts.burdens);
  free(block->ghosts.haunts);
}

typedef struct {
  Vec3 base, offset, start;
} Place;

static Place parents_place(const Ghost *ghost) {
  const double share = 1.0 / ghost->parent_count;
  Place mean = {0};
  for (int p = 0; p < ghost->parent_count; p++) {
    const Work *work = &ghost->parents[p]->work;
    const int slot = ghost->parent_slots[p];
    mean.base = vec_add_scaled(mean.base, share, field_get(work->base, slot));
    mean.offset = vec_add_scaled(mean.offset, share, field_get(work->offset, slot));
    mean.start = vec_add_scaled(mean.start, share, field_get(work->start, slot));
  }
  return mean;
}

static void ghosts_place(const Block *block, bool rebase) {
  const Work *work = &block->work;
  for (int g = 0; g < block->ghosts.count; g++) {
    const int slot = block->ghosts.list[g].slot;
    const Place mean = parents_place(&block->ghosts.list[g]);
    if (rebase) {
      field_set(work->base, slot, mean.base);
    }
    const Vec3 rounding = vec_sub(mean.base, field_get(work->base, slot));
    field_set(work->offset, slot, vec_add(mean.offset, rounding));
    field_set(work->start, slot, vec_add(mean.start, rounding));
  }
}

void ghosts_rebase(const Block *block) {
  ghosts_place(block, true);
}

void ghosts_follow(const Block *block) {
  ghosts_place(block, false);
}

void ghosts_fetch_trial(const Block *block) {
  static const float shares[] = {[1] = 1, [2] = 0.5F, [4] = 0.25F};
  const Field to = block->work.trial;
  for (int g = 0; g < block->ghosts.count; g++) {
    const Ghost *ghost = &block->ghosts.list[g];
    float x = 0, y = 0, z = 0;
    for (int p = 0; p < ghost->parent_count; p++) {
      const Field *from = &ghost->parents[p]->work.trial;
      x += from->x[ghost->parent_slots[p]];
      y += from->y[ghost->parent_slots[p]];
      z += from->z[ghost->parent_slots[p]];
    }
    to.x[ghost->slot] = x * shares[ghost->parent_count];
    to.y[ghost->slot] = y * shares[ghost->parent_count];
    to.z[ghost->slot] = z * shares[ghost->parent_count];
  }
}

void ghosts_post_gradient(const Block *block, Field gradient) {
  for (int g = 0; g < block->ghosts.owned; g++) {
    const int slot = block->ghosts.list[g].slot;
    float *to = block->ghosts.burdens[g].gradient;
    to[0] = gradient.x[slot];
    to[1] = gradient.y[slot];
    to[2] = gradient.z[slot];
  }
}

static inline float float_dot(const float a[3], const float b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void haunts_load(const Block *block) {
  const Field load = block->work.load;
  const Haunt *haunts = block->ghosts.haunts;
  for (const Haunt *haunt = haunts; haunt < haunts + block->ghosts.haunt_count; haunt++) {
    const float *g = haunt->burden->gradient, gradient[3] = {g[0], g[1], g[2]};
    load.x[haunt->slot] += float_dot(gradient, haunt->directions[WARP]);
    load.y[haunt->slot] += float_dot(gradient, haunt->directions[WEFT]);
    load.z[haunt->slot] += float_dot(gradient, haunt->directions[NORMAL]);
  }
}

void haunts_move(const Block *block, Field field, float scale) {
  for (int h = 0; h < block->ghosts.haunt_count; h++) {
    const Haunt *haunt = &block->ghosts.haunts[h];
    const float share =
        scale * haunt->share / (block_cell_mass(block) * block->weights.particle[haunt->slot]);
    field.x[haunt->slot] -= share * haunt->burden->gradient[0];
    field.y[haunt->slot] -= share * haunt->burden->gradient[1];
    field.z[haunt->slot] -= share * haunt->burden->gradient[2];
  }
}

void haunts_stiffen(const Block *block) {
  for (int h = 0; h < block->ghosts.haunt_count; h++) {
    Haunt *haunt = &block->ghosts.haunts[h];
    const Tensor *k = &haunt->burden->stiffness;
    for (int d = 0; d < DIRECTIONS; d++) {
      const Vec3 a = field_get(block->work.frame[d], haunt->slot);
      const double along = k->xx * a.x * a.x + k->yy * a.y * a.y + k->zz * a.z * a.z +
                           2 * (k->xy * a.x * a.y + k->yz * a.y * a.z + k->zx * a.z * a.x);
      block->work.diagonal[d][haunt->slot] += haunt->share * (float)along;
      haunt->directions[d][0] = haunt->share * (float)a.x;
      haunt->directions[d][1] = haunt->share * (float)a.y;
      haunt->directions[d][2] = haunt->share * (float)a.z;
    }
  }
}
