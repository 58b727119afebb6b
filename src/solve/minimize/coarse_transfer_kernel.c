/* Prolongation and restriction, between a block and its buffer. Prolongation is bilinear, to the
 * particles that are not pinned. Restriction, of forces and of stiffness, is its transpose. */
#include "grid/lanes.h"
#include "solve/minimize/workspace.h"

/* One row of a block, and what a last vector may reach beyond it. */
typedef struct {
  alignas(sizeof(Wide)) float axes[3][MAX_BLOCK_SIDE + 2 * HALO + LANES];
} BlockRow;

INLINE Field row_field(BlockRow *row) {
  return (Field){row->axes[0], row->axes[1], row->axes[2]};
}

/* Slots in use along one yarn, from `begin` up to `end`; and the slot where a site of the coarse
 * grid lies, which may be outside the block. */
typedef struct {
  int centre, begin, end;
} SlotReach;

/* Of those that lie from `before` slots before a site, up to the next site. */
INLINE SlotReach reach_of(const Block *block, const RestrictionBuffer *buffer, Yarn yarn, int site,
                          int before) {
  const Window active_box = block->active_box;
  const int centre = (site << buffer->shift) - (yarn == WARP ? block->origin.i : block->origin.j);
  const int begin = centre - before, end = centre + (1 << buffer->shift);
  const int least = yarn == WARP ? active_box.begin.i : active_box.begin.j;
  const int most = yarn == WARP ? active_box.end.i : active_box.end.j;
  return (SlotReach){centre, begin > least ? begin : least, end < most ? end : most};
}

INLINE float fine_spacing(const RestrictionBuffer *buffer) {
  return 1 / (float)(1 << buffer->shift);
}

/* Sums the rows around one of the coarse grid's, at the slots that have some weight. */
INLINE void rows_sum(const Block *block, const RestrictionBuffer *buffer, int site, Field field,
                     const float *weights, Field sums) {
  const SlotReach rows = reach_of(block, buffer, WEFT, site, (1 << buffer->shift) - 1);
  const float step = fine_spacing(buffer);
  for (int column = block->active_box.begin.i; column < block->active_box.end.i; column += LANES) {
    Wide3 sum = {0};
    for (int row = rows.begin; row < rows.end; row++) {
      const int slot = row * block->stride + column;
      const Wide weight = wide_all(1 - step * fabsf((float)(row - rows.centre)));
      sum = add_scaled3(sum, wide_where(wide_load(weights + slot) > 0, weight), load3(field, slot));
    }
    store3(sums, column, sum);
  }
}

/* Shares each column's sum between the sites on either side of it. */
INLINE void columns_restrict(const Block *block, const RestrictionBuffer *buffer, Field sums,
                             Field to) {
  const Window sites = buffer->sites;
  const float step = fine_spacing(buffer);
  float carried[3] = {0};
  for (int site = sites.begin.i; site < sites.end.i; site++) {
    const SlotReach columns = reach_of(block, buffer, WARP, site, 0);
    float whole[3] = {0}, onward[3] = {0}, weight = step * (float)(columns.begin - columns.centre);
    for (int column = columns.begin; column < columns.end; column++) {
      whole[0] += sums.x[column];
      whole[1] += sums.y[column];
      whole[2] += sums.z[column];
      onward[0] += weight * sums.x[column];
      onward[1] += weight * sums.y[column];
      onward[2] += weight * sums.z[column];
      weight += step;
    }
    to.x[site - sites.begin.i] = carried[0] + (whole[0] - onward[0]);
    to.y[site - sites.begin.i] = carried[1] + (whole[1] - onward[1]);
    to.z[site - sites.begin.i] = carried[2] + (whole[2] - onward[2]);
    memcpy(carried, onward, sizeof carried);
  }
}

INLINE Field buffer_row(const RestrictionBuffer *buffer, BufferField which, int site) {
  return field_from(buffer->fields[which],
                    buffer_place(buffer, (Site){buffer->sites.begin.i, site}));
}

static void field_restrict(const Block *block, RestrictionBuffer *buffer, Field field,
                           const float *weights, BufferField which) {
  BlockRow sums;
  for (int site = buffer->sites.begin.j; site < buffer->sites.end.j; site++) {
    rows_sum(block, buffer, site, field, weights, row_field(&sums));
    columns_restrict(block, buffer, row_field(&sums), buffer_row(buffer, which, site));
  }
}

/* A hanging node follows its parents, so it moves with the coarse grid as a particle would. */
static void restrict_gradient(const Block *block, const Scratch *scratch,
                              RestrictionBuffer *buffer) {
  const Field from = scratch->gradient, to = buffer->fields[BUFFER_VECTOR];
  const int shift = buffer->shift, within = (1 << shift) - 1;
  const float step = fine_spacing(buffer);
  field_restrict(block, buffer, from, block->weights.mobile, BUFFER_VECTOR);
  for (int g = 0; g < block->hanging.owned; g++) {
    const int slot = block->hanging.slots[g];
    const Site site = block_site(block, slot), cell = {site.i >> shift, site.j >> shift};
    const float u = step * (float)(site.i & within), v = step * (float)(site.j & within);
    const float x = from.x[slot], y = from.y[slot], z = from.z[slot];
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; corner++) {
      const int place = buffer_place(buffer, site_corner(cell, corner));
      const float weight = (corner % 2 ? u : 1 - u) * (corner / 2 ? v : 1 - v);
      to.x[place] += weight * x;
      to.y[place] += weight * y;
      to.z[place] += weight * z;
    }
  }
}

/* Interpolates one of the coarse grid's rows to the block's columns. */
INLINE void columns_fill(const Block *block, const RestrictionBuffer *buffer, Field from,
                         Field to) {
  const float step = fine_spacing(buffer);
  const int shift = buffer->shift, within = (1 << shift) - 1;
  for (int column = block->active_box.begin.i; column < block->active_box.end.i; column++) {
    const int i = block->origin.i + column, place = (i >> shift) - buffer->sites.begin.i;
    const float weight = step * (float)(i & within);
    to.x[column] = from.x[place] + weight * (from.x[place + 1] - from.x[place]);
    to.y[column] = from.y[place] + weight * (from.y[place + 1] - from.y[place]);
    to.z[column] = from.z[place] + weight * (from.z[place + 1] - from.z[place]);
  }
  store3(to, block->active_box.end.i, (Wide3){0}); /* a last vector may reach into the next row */
}

static void prolong(const Block *block, CgBlock *cg, const RestrictionBuffer *buffer, float scale) {
  const Window sites = buffer->sites;
  const float step = fine_spacing(buffer);
  BlockRow both[2];
  columns_fill(block, buffer, buffer_row(buffer, BUFFER_VECTOR, sites.begin.j),
               row_field(&both[sites.begin.j % 2]));
  for (int site = sites.begin.j; site + 1 < sites.end.j; site++) {
    const Field below = row_field(&both[site % 2]), above = row_field(&both[(site + 1) % 2]);
    const SlotReach rows = reach_of(block, buffer, WEFT, site, 0);
    columns_fill(block, buffer, buffer_row(buffer, BUFFER_VECTOR, site + 1), above);
    for (int column = block->active_box.begin.i; column < block->active_box.end.i;
         column += LANES) {
      const Wide3 first = load3(below, column), rise = sub3(load3(above, column), first);
      for (int row = rows.begin; row < rows.end; row++) {
        const int slot = row * block->stride + column;
        accumulate3(cg->trial, slot,
                    wide_where(wide_load(block->weights.mobile + slot) > 0, wide_all(scale)),
                    add_scaled3(first, wide_all(step * (float)(row - rows.centre)), rise));
      }
    }
  }
}

static void save_diagonals(const Block *block, const CgBlock *cg, Scratch *scratch) {
  float *const *diagonal = cg->hessian.diagonal;
  field_copy(scratch->diagonal, (Field){diagonal[WARP], diagonal[WEFT], diagonal[NORMAL]},
             block_slot_count(block));
}

/* The stiffness of a particle's edges against a coarse move that the coarse grid lacks, in N/m.
 * Over an arc of n edges, their angles to the chord have a variance of sag^2 (n^2 - 1) / 3. */
typedef struct {
  Wide geometric; /* by their tension, which the coarse grid's chords do not have */
  Wide locking;   /* along the normal: a yarn that curves within a chord stretches as that turns */
  Wide springs;   /* if the particle is pinned */
} UnresolvedStiffness;

INLINE UnresolvedStiffness unresolved_at(const Block *block, const CgBlock *cg,
                                         const Scratch *scratch, int slot, float area_share) {
  UnresolvedStiffness unresolved = {0};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const EdgeScratch *edges = &scratch->edges[yarn];
    const Wide sag = wide_load(cg->systems[yarn].sag + slot);
    for (int edge = slot - block_step(block, yarn); edge <= slot; edge += block_step(block, yarn)) {
      const Wide spring = wide_load(cg->systems[yarn].spring + edge);
      unresolved.geometric += area_share * wide_at_least(wide_load(edges->tension + edge), 0) *
                              wide_load(edges->inverse_length + edge);
      unresolved.locking += (1 - area_share) / 3 * spring * sag * sag;
      unresolved.springs += spring;
    }
  }
  return unresolved;
}

static double restrict_hessian(const Block *block, const CgBlock *cg, Scratch *scratch,
                               RestrictionBuffer *buffer) {
  const StepArrays *work = &block->work;
  const float step = fine_spacing(buffer);
  Wide spurious = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const UnresolvedStiffness unresolved = unresolved_at(block, cg, scratch, slot, step * step);
    const Wide3 saved = load3(scratch->diagonal, slot);
    const Wide added[DIRECTIONS] = {wide_load(cg->hessian.diagonal[WARP] + slot) - saved.x,
                                    wide_load(cg->hessian.diagonal[WEFT] + slot) - saved.y,
                                    wide_load(cg->hessian.diagonal[NORMAL] + slot) - saved.z +
                                        unresolved.locking};
    const Mask moves = wide_load(block->weights.mobile + slot) > 0;
    const Wide all_round = wide_select(moves, unresolved.geometric, unresolved.springs);
    Wide3 diagonal_terms = {all_round, all_round, all_round}, off_diagonal = {0};
    for (int d = 0; d < DIRECTIONS; d++) {
      const Wide3 a = unit3(load3(work->frame[d], slot));
      diagonal_terms =
          add_scaled3(diagonal_terms, added[d], (Wide3){a.x * a.x, a.y * a.y, a.z * a.z});
      off_diagonal = add_scaled3(off_diagonal, added[d], (Wide3){a.x * a.y, a.y * a.z, a.z * a.x});
    }
    store3(scratch->diagonal, slot, diagonal_terms);
    store3(scratch->off_diagonal, slot, off_diagonal);
    spurious += wide_where(moves, unresolved.geometric + unresolved.locking);
  }
  field_restrict(block, buffer, scratch->diagonal, block->weights.particle, BUFFER_DIAGONAL);
  field_restrict(block, buffer, scratch->off_diagonal, block->weights.particle,
                 BUFFER_OFF_DIAGONAL);
  return wide_sum(spurious);
}

static void stiffen(const Block *block, CgBlock *cg, Field diagonal_terms, Field off_diagonal) {
  FOR_EACH_LANES (slot, block->particles) {
    for (int d = 0; d < DIRECTIONS; d++) {
      const Wide3 a = load3(block->work.frame[d], slot);
      const Wide along =
          dot3(load3(diagonal_terms, slot), (Wide3){a.x * a.x, a.y * a.y, a.z * a.z}) +
          2 * dot3(load3(off_diagonal, slot), (Wide3){a.x * a.y, a.y * a.z, a.z * a.x});
      accumulate(cg->hessian.diagonal[d], slot, wide_at_least(along, 0));
    }
  }
}

const CoarseTransferKernels ISA_TABLE(coarse_transfer_kernels) = {
    save_diagonals, restrict_hessian, restrict_gradient, prolong, stiffen};
