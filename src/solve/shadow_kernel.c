/* Between a block and its swatch. A move of the shadow is interpolated bilinearly to the particles
 * that are free to move, and their forces and stiffness go back in the same shares. */
#include "grid/ghosts.h"
#include "grid/lanes.h"
#include "solve/kernels.h"

/* One row of a block, and what a last vector may reach beyond it. */
typedef struct {
  alignas(sizeof(Wide)) float axes[3][MAX_BLOCK_SIDE + 2 * HALO + LANES];
} Row;

INLINE Field row_field(Row *row) {
  return (Field){row->axes[0], row->axes[1], row->axes[2]};
}

/* Slots in use along one yarn, from `begin` up to `end`; and the slot where a site of the shadow
 * lies, which may be outside the block. */
typedef struct {
  int centre, begin, end;
} Reach;

/* Of those that lie from `before` slots before a site, up to the next site. */
INLINE Reach reach_of(const Block *block, const Swatch *swatch, Yarn yarn, int site, int before) {
  const Window busy = block->busy;
  const int centre = (site << swatch->shift) - (yarn == WARP ? block->origin.i : block->origin.j);
  const int begin = centre - before, end = centre + (1 << swatch->shift);
  const int least = yarn == WARP ? busy.begin.i : busy.begin.j;
  const int most = yarn == WARP ? busy.end.i : busy.end.j;
  return (Reach){centre, begin > least ? begin : least, end < most ? end : most};
}

INLINE float stride_share(const Swatch *swatch) {
  return 1 / (float)(1 << swatch->shift);
}

/* Sums the rows around one of the shadow's, at the slots that have some weight. */
INLINE void rows_sum(const Block *block, const Swatch *swatch, int site, Field field,
                     const float *weights, Field sums) {
  const Reach rows = reach_of(block, swatch, WEFT, site, (1 << swatch->shift) - 1);
  const float step = stride_share(swatch);
  for (int column = block->busy.begin.i; column < block->busy.end.i; column += LANES) {
    Wide3 sum = {0};
    for (int row = rows.begin; row < rows.end; row++) {
      const int slot = row * block->stride + column;
      const Wide share = wide_all(1 - step * fabsf((float)(row - rows.centre)));
      sum = add_scaled3(sum, wide_where(wide_load(weights + slot) > 0, share), load3(field, slot));
    }
    store3(sums, column, sum);
  }
}

/* Shares each column's sum between the sites on either side of it. */
INLINE void columns_share(const Block *block, const Swatch *swatch, Field sums, Field to) {
  const Window sites = swatch->sites;
  const float step = stride_share(swatch);
  float carried[3] = {0};
  for (int site = sites.begin.i; site < sites.end.i; site++) {
    const Reach columns = reach_of(block, swatch, WARP, site, 0);
    float whole[3] = {0}, onward[3] = {0}, share = step * (float)(columns.begin - columns.centre);
    for (int column = columns.begin; column < columns.end; column++) {
      whole[0] += sums.x[column];
      whole[1] += sums.y[column];
      whole[2] += sums.z[column];
      onward[0] += share * sums.x[column];
      onward[1] += share * sums.y[column];
      onward[2] += share * sums.z[column];
      share += step;
    }
    to.x[site - sites.begin.i] = carried[0] + (whole[0] - onward[0]);
    to.y[site - sites.begin.i] = carried[1] + (whole[1] - onward[1]);
    to.z[site - sites.begin.i] = carried[2] + (whole[2] - onward[2]);
    memcpy(carried, onward, sizeof carried);
  }
}

INLINE Field swatch_row(const Swatch *swatch, Ply ply, int site) {
  return field_from(swatch->plies[ply], swatch_place(swatch, (Site){swatch->sites.begin.i, site}));
}

static void field_lower(const Block *block, const Swatch *swatch, Field field, const float *weights,
                        Ply ply) {
  Row sums;
  for (int site = swatch->sites.begin.j; site < swatch->sites.end.j; site++) {
    rows_sum(block, swatch, site, field, weights, row_field(&sums));
    columns_share(block, swatch, row_field(&sums), swatch_row(swatch, ply, site));
  }
}

/* A ghost follows its parents, and so moves with the shadow just as a particle there would. */
static void lower(const Block *block, const Scratch *scratch, const Swatch *swatch) {
  const Field from = scratch->gradient, to = swatch->plies[PLY_VECTOR];
  const int shift = swatch->shift, within = (1 << shift) - 1;
  const float step = stride_share(swatch);
  field_lower(block, swatch, from, block->weights.mobile, PLY_VECTOR);
  for (int g = 0; g < block->ghosts.owned; g++) {
    const int slot = block->ghosts.list[g].slot;
    const Site site = block_site(block, slot), cell = {site.i >> shift, site.j >> shift};
    const float u = step * (float)(site.i & within), v = step * (float)(site.j & within);
    const float x = from.x[slot], y = from.y[slot], z = from.z[slot];
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; corner++) {
      const int place = swatch_place(swatch, site_corner(cell, corner));
      const float share = (corner % 2 ? u : 1 - u) * (corner / 2 ? v : 1 - v);
      to.x[place] += share * x;
      to.y[place] += share * y;
      to.z[place] += share * z;
    }
  }
}

/* Interpolates one of the shadow's rows to the block's columns. */
INLINE void columns_fill(const Block *block, const Swatch *swatch, Field from, Field to) {
  const float step = stride_share(swatch);
  const int shift = swatch->shift, within = (1 << shift) - 1;
  for (int column = block->busy.begin.i; column < block->busy.end.i; column++) {
    const int i = block->origin.i + column, place = (i >> shift) - swatch->sites.begin.i;
    const float share = step * (float)(i & within);
    to.x[column] = from.x[place] + share * (from.x[place + 1] - from.x[place]);
    to.y[column] = from.y[place] + share * (from.y[place + 1] - from.y[place]);
    to.z[column] = from.z[place] + share * (from.z[place + 1] - from.z[place]);
  }
  store3(to, block->busy.end.i, (Wide3){0}); /* a last vector may reach into the next row */
}

static void raise_move(const Block *block, const Swatch *swatch, float scale) {
  const Window sites = swatch->sites;
  const float step = stride_share(swatch);
  Row both[2];
  columns_fill(block, swatch, swatch_row(swatch, PLY_VECTOR, sites.begin.j),
               row_field(&both[sites.begin.j % 2]));
  for (int site = sites.begin.j; site + 1 < sites.end.j; site++) {
    const Field below = row_field(&both[site % 2]), above = row_field(&both[(site + 1) % 2]);
    const Reach rows = reach_of(block, swatch, WEFT, site, 0);
    columns_fill(block, swatch, swatch_row(swatch, PLY_VECTOR, site + 1), above);
    for (int column = block->busy.begin.i; column < block->busy.end.i; column += LANES) {
      const Wide3 first = load3(below, column), rise = sub3(load3(above, column), first);
      for (int row = rows.begin; row < rows.end; row++) {
        const int slot = row * block->stride + column;
        accumulate3(block->work.trial, slot,
                    wide_where(wide_load(block->weights.mobile + slot) > 0, wide_all(scale)),
                    add_scaled3(first, wide_all(step * (float)(row - rows.centre)), rise));
      }
    }
  }
}

static void mark(const Block *block, const Scratch *scratch) {
  float *const *diagonal = block->work.diagonal;
  field_copy(scratch->local, (Field){diagonal[WARP], diagonal[WEFT], diagonal[NORMAL]},
             block_slot_count(block));
}

/* What a particle's edges resist a move of the shadow with, unknown to the shadow, in N/m. Over an
 * arc of n edges, their angles to the chord have a variance of sag^2 (n^2 - 1) / 3. */
typedef struct {
  Wide turning; /* by their tension, which the shadow's chords do not have */
  Wide locking; /* along the normal: a yarn that curves within a chord stretches as that turns */
  Wide springs; /* if the particle is pinned */
} Strain;

INLINE Strain strain_at(const Block *block, const Scratch *scratch, int slot, float area_share) {
  Strain strain = {0};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const EdgeScratch *edges = &scratch->edges[yarn];
    const Wide sag = wide_load(block->work.lines[yarn].sag + slot);
    for (int edge = slot - block_step(block, yarn); edge <= slot; edge += block_step(block, yarn)) {
      const Wide spring = wide_load(block->work.lines[yarn].spring + edge);
      strain.turning += area_share * wide_at_least(wide_load(edges->tension + edge), 0) *
                        wide_load(edges->inverse_length + edge);
      strain.locking += (1 - area_share) / 3 * spring * sag * sag;
      strain.springs += spring;
    }
  }
  return strain;
}

static double weigh(const Block *block, const Scratch *scratch, const Swatch *swatch) {
  const Work *work = &block->work;
  const float step = stride_share(swatch);
  Wide resistance = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Strain strain = strain_at(block, scratch, slot, step * step);
    const Wide3 marked = load3(scratch->local, slot);
    const Wide added[DIRECTIONS] = {wide_load(work->diagonal[WARP] + slot) - marked.x,
                                    wide_load(work->diagonal[WEFT] + slot) - marked.y,
                                    wide_load(work->diagonal[NORMAL] + slot) - marked.z +
                                        strain.locking};
    const Mask moves = wide_load(block->weights.mobile + slot) > 0;
    const Wide all_round = wide_select(moves, strain.turning, strain.springs);
    Wide3 straight = {all_round, all_round, all_round}, mixed = {0};
    for (int d = 0; d < DIRECTIONS; d++) {
      const Wide3 a = unit3(load3(work->frame[d], slot));
      straight = add_scaled3(straight, added[d], (Wide3){a.x * a.x, a.y * a.y, a.z * a.z});
      mixed = add_scaled3(mixed, added[d], (Wide3){a.x * a.y, a.y * a.z, a.z * a.x});
    }
    store3(scratch->local, slot, straight);
    store3(scratch->outward, slot, mixed);
    resistance += wide_where(moves, strain.turning + strain.locking);
  }
  field_lower(block, swatch, scratch->local, block->weights.particle, PLY_STRAIGHT);
  field_lower(block, swatch, scratch->outward, block->weights.particle, PLY_MIXED);
  return wide_sum(resistance);
}

static void stiffen(const Block *block, Field straight, Field mixed) {
  FOR_EACH_LANES (slot, block->particles) {
    for (int d = 0; d < DIRECTIONS; d++) {
      const Wide3 a = load3(block->work.frame[d], slot);
      const Wide along = dot3(load3(straight, slot), (Wide3){a.x * a.x, a.y * a.y, a.z * a.z}) +
                         2 * dot3(load3(mixed, slot), (Wide3){a.x * a.y, a.y * a.z, a.z * a.x});
      accumulate(block->work.diagonal[d], slot, wide_at_least(along, 0));
    }
  }
}

const ShadowKernels ISA_TABLE(shadow_kernels) = {mark, weigh, lower, raise_move, stiffen};
