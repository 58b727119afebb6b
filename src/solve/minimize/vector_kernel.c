/* The vector work of the conjugate gradient, before and after the yarns are solved. */
#include "grid/lanes.h"
#include "solve/minimize/workspace.h"

static CgProducts load_set(const Block *block, CgBlock *cg, const Scratch *scratch) {
  const StepArrays *work = &block->work;
  Wide with_search = {0}, with_preconditioned = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 gradient =
        where3(wide_load(block->weights.particle + slot) > 0, load3(scratch->gradient, slot));
    with_search += dot3(gradient, load3(cg->search, slot));
    with_preconditioned += dot3(gradient, load3(cg->preconditioned, slot));
    store3(cg->load, slot,
           (Wide3){dot3(gradient, load3(work->frame[WARP], slot)),
                   dot3(gradient, load3(work->frame[WEFT], slot)),
                   dot3(gradient, load3(work->frame[NORMAL], slot))});
  }
  CgProducts products = {wide_sum(with_search), wide_sum(with_preconditioned)};
  for (int g = 0; g < block->hanging.owned; g++) {
    const int slot = block->hanging.slots[g];
    const Vec3 gradient = field_get(scratch->gradient, slot);
    products.with_search += vec_dot(gradient, field_get(cg->search, slot));
    products.with_preconditioned += vec_dot(gradient, field_get(cg->preconditioned, slot));
  }
  return products;
}

static double assemble(const Block *block, CgBlock *cg) {
  const StepArrays *work = &block->work;
  const YarnSystem *warp = &cg->systems[WARP], *weft = &cg->systems[WEFT];
  Wide product = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 load = load3(cg->load, slot);
    const Wide left = wide_load(warp->force + slot - 1), right = wide_load(warp->force + slot);
    const Wide below = wide_load(weft->force + slot - block->stride);
    const Wide above = wide_load(weft->force + slot);
    const Wide lift = wide_load(warp->sag + slot) * (left + right) +
                      wide_load(weft->sag + slot) * (below + above);
    const Wide3 move = {(load.x + right - left) * wide_load(cg->compliance[WARP] + slot),
                        (load.y + above - below) * wide_load(cg->compliance[WEFT] + slot),
                        (load.z + lift) * wide_load(cg->compliance[NORMAL] + slot)};
    product += dot3(load, move);
    store3(cg->trial, slot,
           add_scaled3(add_scaled3(scale3(load3(work->frame[WARP], slot), move.x), move.y,
                                   load3(work->frame[WEFT], slot)),
                       move.z, load3(work->frame[NORMAL], slot)));
  }
  return wide_sum(product);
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

const VectorKernels ISA_TABLE(vector_kernels) = {update, load_set, assemble};
