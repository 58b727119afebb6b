#include "grid/exchange/hanging.h"

#include <stdlib.h>

static bool is_hanging(const Block *block, int slot) {
  return block->level->coarser && block->weights.particle[slot] == 0 && block_uses(block, slot) &&
         level_role(block->level, MESH_NOW, block_site(block, slot)) == ROLE_HANGING;
}

static HangingNode hanging_node_at(const Block *block, int slot) {
  const Level *coarser = block->level->coarser;
  const Site site = block_site(block, slot);
  HangingNode node = {.slot = slot};
  for (int j = site.j / 2; j <= (site.j + 1) / 2; j++) {
    for (int i = site.i / 2; i <= (site.i + 1) / 2; i++) {
      const Block *parent = node.parents[node.parent_count] = level_owner(coarser, (Site){i, j});
      node.parent_slots[node.parent_count++] = block_slot(parent, (Site){i, j});
    }
  }
  return node;
}

/* Counts the owned ghosts, or those of the halo; and lists them too, unless `list` is NULL. */
static int hanging_find(const Block *block, bool owned, HangingNode *list) {
  int count = 0;
  FOR_EACH_SLOT (slot, block->edges) {
    if (is_hanging(block, slot) && block_owns(block, slot) == owned) {
      if (list) {
        list[count] = hanging_node_at(block, slot);
      }
      count++;
    }
  }
  return count;
}

bool hanging_list(Block *block) {
  HangingNodes *hanging = &block->hanging;
  free(hanging->list);
  free(hanging->loads);
  const int owned = hanging_find(block, true, NULL),
            count = owned + hanging_find(block, false, NULL);
  hanging->list = calloc((size_t)count + 1, sizeof *hanging->list);
  hanging->loads = calloc((size_t)owned + 1, sizeof *hanging->loads);
  if (!hanging->list || !hanging->loads) {
    hanging->count = hanging->owned = 0;
    return false;
  }
  hanging->owned = hanging_find(block, true, hanging->list);
  hanging->count = owned + hanging_find(block, false, hanging->list + owned);
  return true;
}

/* Counts the block's shares in the ghosts of one finer block; and lists them, unless `list` is
 * NULL. */
static int shares_from(const Block *block, const Block *finer, ParentShare *list) {
  int count = 0;
  for (int g = 0; g < finer->hanging.owned; g++) {
    const HangingNode *node = &finer->hanging.list[g];
    for (int p = 0; p < node->parent_count; p++) {
      if (node->parents[p] == block) {
        if (list) {
          list[count] = (ParentShare){.load = &finer->hanging.loads[g],
                                      .slot = node->parent_slots[p],
                                      .weight = 1 / (float)node->parent_count};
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
  HangingNodes *hanging = &block->hanging;
  free(hanging->shares);
  hanging->shares = calloc((size_t)shares_find(block, NULL) + 1, sizeof *hanging->shares);
  hanging->share_count = hanging->shares ? shares_find(block, hanging->shares) : 0;
  return hanging->shares != NULL;
}

void hanging_free(Block *block) {
  free(block->hanging.list);
  free(block->hanging.loads);
  free(block->hanging.shares);
}

typedef struct {
  Vec3 base, offset, start;
} ParentMean;

static ParentMean parents_place(const HangingNode *node) {
  const double share = 1.0 / node->parent_count;
  ParentMean mean = {0};
  for (int p = 0; p < node->parent_count; p++) {
    const StepArrays *work = &node->parents[p]->work;
    const int slot = node->parent_slots[p];
    mean.base = vec_add_scaled(mean.base, share, field_get(work->base, slot));
    mean.offset = vec_add_scaled(mean.offset, share, field_get(work->offset, slot));
    mean.start = vec_add_scaled(mean.start, share, field_get(work->start, slot));
  }
  return mean;
}

static void hanging_place(const Block *block, bool rebase) {
  const StepArrays *work = &block->work;
  for (int g = 0; g < block->hanging.count; g++) {
    const int slot = block->hanging.list[g].slot;
    const ParentMean mean = parents_place(&block->hanging.list[g]);
    if (rebase) {
      field_set(work->base, slot, mean.base);
    }
    const Vec3 rounding = vec_sub(mean.base, field_get(work->base, slot));
    field_set(work->offset, slot, vec_add(mean.offset, rounding));
    field_set(work->start, slot, vec_add(mean.start, rounding));
  }
}

void hanging_rebase(const Block *block) {
  hanging_place(block, true);
}

void hanging_interpolate_offsets(const Block *block) {
  hanging_place(block, false);
}

void hanging_interpolate_trial(const Block *block) {
  static const float shares[] = {[1] = 1, [2] = 0.5F, [4] = 0.25F};
  const Field to = block->work.trial;
  for (int g = 0; g < block->hanging.count; g++) {
    const HangingNode *node = &block->hanging.list[g];
    float x = 0, y = 0, z = 0;
    for (int p = 0; p < node->parent_count; p++) {
      const Field *from = &node->parents[p]->work.trial;
      x += from->x[node->parent_slots[p]];
      y += from->y[node->parent_slots[p]];
      z += from->z[node->parent_slots[p]];
    }
    to.x[node->slot] = x * shares[node->parent_count];
    to.y[node->slot] = y * shares[node->parent_count];
    to.z[node->slot] = z * shares[node->parent_count];
  }
}

void hanging_post_gradient(const Block *block, Field gradient) {
  for (int g = 0; g < block->hanging.owned; g++) {
    const int slot = block->hanging.list[g].slot;
    float *to = block->hanging.loads[g].gradient;
    to[0] = gradient.x[slot];
    to[1] = gradient.y[slot];
    to[2] = gradient.z[slot];
  }
}

static inline float float_dot(const float a[3], const float b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void hanging_add_gradient(const Block *block) {
  const Field load = block->work.load;
  const ParentShare *shares = block->hanging.shares;
  for (const ParentShare *share = shares; share < shares + block->hanging.share_count; share++) {
    const float *g = share->load->gradient, gradient[3] = {g[0], g[1], g[2]};
    load.x[share->slot] += float_dot(gradient, share->directions[WARP]);
    load.y[share->slot] += float_dot(gradient, share->directions[WEFT]);
    load.z[share->slot] += float_dot(gradient, share->directions[NORMAL]);
  }
}

void hanging_add_acceleration(const Block *block, Field field, float scale) {
  for (int h = 0; h < block->hanging.share_count; h++) {
    const ParentShare *share = &block->hanging.shares[h];
    const float factor =
        scale * share->weight / (block_cell_mass(block) * block->weights.particle[share->slot]);
    field.x[share->slot] -= factor * share->load->gradient[0];
    field.y[share->slot] -= factor * share->load->gradient[1];
    field.z[share->slot] -= factor * share->load->gradient[2];
  }
}

void hanging_add_hessian(const Block *block) {
  for (int h = 0; h < block->hanging.share_count; h++) {
    ParentShare *share = &block->hanging.shares[h];
    const Tensor *k = &share->load->stiffness;
    for (int d = 0; d < DIRECTIONS; d++) {
      const Vec3 a = field_get(block->work.frame[d], share->slot);
      const double along = k->xx * a.x * a.x + k->yy * a.y * a.y + k->zz * a.z * a.z +
                           2 * (k->xy * a.x * a.y + k->yz * a.y * a.z + k->zx * a.z * a.x);
      block->work.diagonal[d][share->slot] += share->weight * (float)along;
      share->directions[d][0] = share->weight * (float)a.x;
      share->directions[d][1] = share->weight * (float)a.y;
      share->directions[d][2] = share->weight * (float)a.z;
    }
  }
}
