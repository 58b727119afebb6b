#include "grid/exchange/hanging.h"

#include <math.h>
#include <stdlib.h>

#include "grid/exchange/particles.h"

struct HangingParents {
  int count;
  const Block *blocks[4];
  int slots[4];
};

/* An active particle's share in a hanging node of the finer level. */
struct ParentShare {
  const HangingLoad *load;
  int slot;
  float weight;
  float directions[DIRECTIONS][3]; /* the particle's frame times the weight: all in one place */
};

static bool is_hanging(const Block *block, int slot) {
  return block->level->coarser && block->weights.particle[slot] == 0 && block_uses(block, slot) &&
         level_role(block->level, MESH_NOW, block_site(block, slot)) == ROLE_HANGING;
}

static HangingParents parents_of(const Block *block, int slot) {
  const Level *coarser = block->level->coarser;
  const Site site = block_site(block, slot);
  HangingParents parents = {0};
  for (int j = site.j / 2; j <= (site.j + 1) / 2; j++) {
    for (int i = site.i / 2; i <= (site.i + 1) / 2; i++) {
      const Block *parent = parents.blocks[parents.count] = exchange_owner(coarser, (Site){i, j});
      parents.slots[parents.count++] = block_slot(parent, (Site){i, j});
    }
  }
  return parents;
}

/* Counts the owned hanging nodes, or those of the halo; and lists them, unless `slots` is NULL. */
static int hanging_find(const Block *block, bool owned, int *slots) {
  int count = 0;
  FOR_EACH_SLOT (slot, block->edges) {
    if (is_hanging(block, slot) && block_owns(block, slot) == owned) {
      if (slots) {
        slots[count] = slot;
      }
      count++;
    }
  }
  return count;
}

bool hanging_list(Block *block) {
  HangingNodes *hanging = &block->hanging;
  hanging_free(block);
  const int owned = hanging_find(block, true, NULL),
            count = owned + hanging_find(block, false, NULL);
  *hanging = (HangingNodes){.slots = calloc((size_t)count + 1, sizeof *hanging->slots),
                            .loads = calloc((size_t)owned + 1, sizeof *hanging->loads)};
  block->exchange.parents = calloc((size_t)count + 1, sizeof *block->exchange.parents);
  if (!hanging->slots || !hanging->loads || !block->exchange.parents) {
    return false;
  }
  hanging->owned = hanging_find(block, true, hanging->slots);
  hanging->count = owned + hanging_find(block, false, hanging->slots + owned);
  for (int g = 0; g < count; g++) {
    block->exchange.parents[g] = parents_of(block, hanging->slots[g]);
  }
  return true;
}

/* Counts the block's shares in the hanging nodes of one finer block; and lists them, unless `list`
 * is NULL. */
static int shares_from(const Block *block, const Block *finer, ParentShare *list) {
  int count = 0;
  for (int g = 0; g < finer->hanging.owned; g++) {
    const HangingParents *parents = &finer->exchange.parents[g];
    for (int p = 0; p < parents->count; p++) {
      if (parents->blocks[p] == block) {
        if (list) {
          list[count] = (ParentShare){.load = &finer->hanging.loads[g],
                                      .slot = parents->slots[p],
                                      .weight = 1 / (float)parents->count};
        }
        count++;
      }
    }
  }
  return count;
}

static int shares_find(const Block *block, ParentShare *list) {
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
      count += source ? shares_from(block, source, list ? list + count : NULL) : 0;
    }
  }
  return count;
}

bool hanging_link_parents(Block *block) {
  Exchange *exchange = &block->exchange;
  free(exchange->shares);
  exchange->shares = calloc((size_t)shares_find(block, NULL) + 1, sizeof *exchange->shares);
  exchange->share_count = exchange->shares ? shares_find(block, exchange->shares) : 0;
  return exchange->shares != NULL;
}

void hanging_free(Block *block) {
  free(block->hanging.slots);
  free(block->hanging.loads);
  free(block->exchange.parents);
  free(block->exchange.shares);
  block->exchange.shares = NULL;
  block->exchange.share_count = 0;
}

typedef struct {
  Vec3 base, offset, start;
} ParentMean;

static ParentMean parents_place(const HangingParents *parents) {
  const double share = 1.0 / parents->count;
  ParentMean mean = {0};
  for (int p = 0; p < parents->count; p++) {
    const StepArrays *work = &parents->blocks[p]->work;
    const int slot = parents->slots[p];
    mean.base = vec_add_scaled(mean.base, share, field_get(work->base, slot));
    mean.offset = vec_add_scaled(mean.offset, share, field_get(work->offset, slot));
    mean.start = vec_add_scaled(mean.start, share, field_get(work->start, slot));
  }
  return mean;
}

static void hanging_place(Block *block, bool rebase) {
  StepArrays *work = &block->work;
  for (int g = 0; g < block->hanging.count; g++) {
    const int slot = block->hanging.slots[g];
    const ParentMean mean = parents_place(&block->exchange.parents[g]);
    if (rebase) {
      field_set(work->base, slot, mean.base);
    }
    const Vec3 rounding = vec_sub(mean.base, field_get(work->base, slot));
    field_set(work->offset, slot, vec_add(mean.offset, rounding));
    field_set(work->start, slot, vec_add(mean.start, rounding));
  }
}

void hanging_rebase(Block *block) {
  hanging_place(block, true);
}

void hanging_interpolate_offsets(Block *block) {
  hanging_place(block, false);
}

void hanging_interpolate(const Block *block, Field *fields) {
  static const float SHARES[] = {[1] = 1, [2] = 0.5F, [4] = 0.25F};
  const Field to = fields[block->number];
  for (int g = 0; g < block->hanging.count; g++) {
    const HangingParents *parents = &block->exchange.parents[g];
    const int slot = block->hanging.slots[g];
    float x = 0, y = 0, z = 0;
    for (int p = 0; p < parents->count; p++) {
      const Field *from = &fields[parents->blocks[p]->number];
      x += from->x[parents->slots[p]];
      y += from->y[parents->slots[p]];
      z += from->z[parents->slots[p]];
    }
    to.x[slot] = x * SHARES[parents->count];
    to.y[slot] = y * SHARES[parents->count];
    to.z[slot] = z * SHARES[parents->count];
  }
}

float hanging_least_parent_mass(const Block *block, int node) {
  const HangingParents *parents = &block->exchange.parents[node];
  float least = INFINITY;
  for (int p = 0; p < parents->count; p++) {
    const Block *parent = parents->blocks[p];
    least = fminf(least, block_cell_mass(parent) * parent->weights.particle[parents->slots[p]]);
  }
  return least;
}

void hanging_post_gradient(Block *block, Field gradient) {
  for (int g = 0; g < block->hanging.owned; g++) {
    const int slot = block->hanging.slots[g];
    float *to = block->hanging.loads[g].gradient;
    to[0] = gradient.x[slot];
    to[1] = gradient.y[slot];
    to[2] = gradient.z[slot];
  }
}

static inline float float_dot(const float a[3], const float b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void hanging_add_gradient(const Block *block, Field load) {
  const ParentShare *shares = block->exchange.shares;
  for (const ParentShare *share = shares; share < shares + block->exchange.share_count; share++) {
    const float *g = share->load->gradient, gradient[3] = {g[0], g[1], g[2]};
    load.x[share->slot] += float_dot(gradient, share->directions[WARP]);
    load.y[share->slot] += float_dot(gradient, share->directions[WEFT]);
    load.z[share->slot] += float_dot(gradient, share->directions[NORMAL]);
  }
}

void hanging_add_acceleration(const Block *block, Field field, float scale) {
  for (int h = 0; h < block->exchange.share_count; h++) {
    const ParentShare *share = &block->exchange.shares[h];
    const float factor =
        scale * share->weight / (block_cell_mass(block) * block->weights.particle[share->slot]);
    field.x[share->slot] -= factor * share->load->gradient[0];
    field.y[share->slot] -= factor * share->load->gradient[1];
    field.z[share->slot] -= factor * share->load->gradient[2];
  }
}

void hanging_add_hessian(Block *block, float *const diagonal[DIRECTIONS]) {
  for (int h = 0; h < block->exchange.share_count; h++) {
    ParentShare *share = &block->exchange.shares[h];
    const Tensor *k = &share->load->stiffness;
    for (int d = 0; d < DIRECTIONS; d++) {
      const Vec3 a = field_get(block->work.frame[d], share->slot);
      const double along = k->xx * a.x * a.x + k->yy * a.y * a.y + k->zz * a.z * a.z +
                           2 * (k->xy * a.x * a.y + k->yz * a.y * a.z + k->zx * a.z * a.x);
      diagonal[d][share->slot] += share->weight * (float)along;
      share->directions[d][0] = share->weight * (float)a.x;
      share->directions[d][1] = share->weight * (float)a.y;
      share->directions[d][2] = share->weight * (float)a.z;
    }
  }
}
