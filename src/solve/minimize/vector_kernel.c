/* The vector work of the conjugate gradient, before and after the yarns are solved. */
#include "solve/minimize/frame.h"
#include "solve/minimize/workspace.h"

INLINE Wide3 gradient_at(const CgBlock *cg, const Scratch *scratch, int slot) {
  return where3(wide_load(cg->compliance[NORMAL] + slot) > 0, load3(scratch->gradient, slot));
}

INLINE Wide3 in_frame(const Block *block, int slot, Wide3 force) {
  const WideFrame frame = frame_load(block, slot);
  return frame_load_of(&frame, force);
}

/* A sum over rising slots, kept strip by strip. */
typedef struct {
  Wide lanes;
  int strip, end; /* the slot */
} RunningSum;

INLINE void sum_add(RunningSum *sum, StripSums *found, const Block *block, int slot, Wide value) {
  if (slot >= sum->end) {
    found->strips[sum->strip] = (float)wide_sum(sum->lanes);
    sum->lanes = (Wide){0};
    for (; slot >= sum->end; sum->end += block_strip_slots(block)) {
      found->strips[++sum->strip] = 0;
    }
  }
  sum->lanes += value;
}

INLINE RunningSum sum_begin(const Block *block) {
  return (RunningSum){.end = block_strip_slots(block)};
}

INLINE void sum_keep(RunningSum sum, StripSums *found, const Block *block, StripSums *kept) {
  found->strips[sum.strip] = (float)wide_sum(sum.lanes);
  while (++sum.strip < block_strip_count(block)) {
    found->strips[sum.strip] = 0;
  }
  strip_sums_keep(kept, found, block);
}

static void load_set(const Block *block, CgBlock *cg, const Scratch *scratch, bool in_frames) {
  RunningSum with_search = sum_begin(block), with_preconditioned = with_search;
  StripSums found[2];
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 gradient = gradient_at(cg, scratch, slot);
    sum_add(&with_search, &found[0], block, slot, dot3(gradient, load3(cg->search, slot)));
    sum_add(&with_preconditioned, &found[1], block, slot,
            dot3(gradient, load3(cg->preconditioned, slot)));
    store3(cg->load, slot, in_frames ? in_frame(block, slot, gradient) : gradient);
  }
  sum_keep(with_search, &found[0], block, &cg->with_search);
  sum_keep(with_preconditioned, &found[1], block, &cg->with_preconditioned);
}

static void load_coarse(const Block *block, CgBlock *cg, const Scratch *scratch) {
  FOR_EACH_LANES (slot, block->particles) {
    store3(cg->load, slot, in_frame(block, slot, gradient_at(cg, scratch, slot)));
  }
}

/* The load less what the yarns bear. */
INLINE Wide3 unbalanced_at(const Block *block, const CgBlock *cg, int slot) {
  const YarnSystem *warp = &cg->systems[WARP], *weft = &cg->systems[WEFT];
  const Wide left = wide_load(warp->force + slot - 1), right = wide_load(warp->force + slot);
  const Wide below = wide_load(weft->force + slot - block->stride);
  const Wide above = wide_load(weft->force + slot);
  const Wide lift =
      wide_load(warp->sag + slot) * (left + right) + wide_load(weft->sag + slot) * (below + above);
  return add3(load3(cg->load, slot), (Wide3){right - left, above - below, lift});
}

INLINE Wide3 move_under(const CgBlock *cg, int slot, Wide3 load) {
  return (Wide3){load.x * wide_load(cg->compliance[WARP] + slot),
                 load.y * wide_load(cg->compliance[WEFT] + slot),
                 load.z * wide_load(cg->compliance[NORMAL] + slot)};
}

/* Clears the rows of the active box between the runs of particles, and a little into each. */
static void gaps_clear(const Block *block, Field field) {
  const ActiveList list = block->particles;
  int slot = block->active_box.begin.j * block->stride;
  for (int r = 0; r <= list.count; r++) {
    const int end = r < list.count ? list.runs[r].begin : block->active_box.end.j * block->stride;
    for (; slot < end; slot += LANES) {
      store3(field, slot, (Wide3){0});
    }
    slot = r < list.count ? list.runs[r].end : end;
  }
}

/* The product is twice the complementary energy, of the lumped springs and of the edges. */
static void residual(const Block *block, CgBlock *cg, Scratch *scratch) {
  RunningSum product = sum_begin(block);
  StripSums found;
  if (scratch) {
    gaps_clear(block, scratch->gradient);
  }
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 load = unbalanced_at(block, cg, slot);
    const Mask moves = wide_load(cg->compliance[NORMAL] + slot) > 0;
    const Mask owned = moves | (wide_load(block->weights.particle + slot) > 0);
    Wide energy = dot3(load, move_under(cg, slot, load));
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      const Wide spring = wide_load(cg->systems[yarn].spring + slot);
      const Wide force = wide_load(cg->systems[yarn].force + slot);
      energy += wide_where(owned & (spring > 0), force * force * wide_inverse(spring));
    }
    sum_add(&product, &found, block, slot, energy);
    if (scratch) {
      const WideFrame frame = frame_load(block, slot);
      store3(scratch->gradient, slot, where3(moves, frame_force(&frame, load)));
    }
  }
  sum_keep(product, &found, block, &cg->with_trial);
}

static void assemble(const Block *block, CgBlock *cg) {
  FOR_EACH_LANES (slot, block->particles) {
    const WideFrame frame = frame_load(block, slot);
    store3(cg->trial, slot,
           frame_move(&frame, move_under(cg, slot, unbalanced_at(block, cg, slot))));
  }
}

/* The halo is updated too, by the same arithmetic as in the block that owns it. */
static void update(Block *block, CgBlock *cg, const CgUpdate *by) {
  StepArrays *work = &block->work;
  const CgUpdate k = *by;
  FOR_EACH_LANES (slot, block->edges) {
    const Wide3 preconditioned =
        add_scaled3(scale3(load3(cg->preconditioned, slot), wide_all(1 - k.blend)),
                    wide_all(k.blend), load3(cg->trial, slot));
    const Wide3 last = load3(cg->search, slot);
    const Wide3 search =
        add_scaled3(scale3(last, wide_all(k.keep)), wide_all(-k.fresh), preconditioned);
    store3(cg->preconditioned, slot, preconditioned);
    store3(cg->search, slot, search);
    accumulate3(work->offset, slot, wide_all(1),
                add_scaled3(scale3(last, wide_all(k.back)), wide_all(k.forward), search));
  }
}

const VectorKernels ISA_TABLE(vector_kernels) = {update, load_set, load_coarse, residual, assemble};
