/* The vector work of the conjugate gradient, before and after the yarns are solved. */
#include "grid/exchange/hanging.h"
#include "grid/lanes.h"
#include "solve/kernels.h"

static Products resolve(const Block *block, const Scratch *scratch) {
  const StepArrays *work = &block->work;
  Wide with_search = {0}, with_descent = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 gradient =
        where3(wide_load(block->weights.particle + slot) > 0, load3(scratch->gradient, slot));
    with_search += dot3(gradient, load3(work->search, slot));
    with_descent += dot3(gradient, load3(work->descent, slot));
    store3(work->load, slot,
           (Wide3){dot3(gradient, load3(work->frame[WARP], slot)),
                   dot3(gradient, load3(work->frame[WEFT], slot)),
                   dot3(gradient, load3(work->frame[NORMAL], slot))});
  }
  Products products = {wide_sum(with_search), wide_sum(with_descent)};
  for (int g = 0; g < block->hanging.owned; g++) {
    const int slot = block->hanging.list[g].slot;
    const Vec3 gradient = field_get(scratch->gradient, slot);
    products.with_search += vec_dot(gradient, field_get(work->search, slot));
    products.with_descent += vec_dot(gradient, field_get(work->descent, slot));
  }
  return products;
}

static double assemble(const Block *block) {
  const StepArrays *work = &block->work;
  const YarnSystem *warp = &work->lines[WARP], *weft = &work->lines[WEFT];
  Wide product = {0};
  FOR_EACH_LANES (slot, block->particles) {
    const Wide3 load = load3(work->load, slot);
    const Wide left = wide_load(warp->force + slot - 1), right = wide_load(warp->force + slot);
    const Wide below = wide_load(weft->force + slot - block->stride);
    const Wide above = wide_load(weft->force + slot);
    const Wide lift = wide_load(warp->sag + slot) * (left + right) +
                      wide_load(weft->sag + slot) * (below + above);
    const Wide3 move = {(load.x + right - left) * wide_load(work->compliance[WARP] + slot),
                        (load.y + above - below) * wide_load(work->compliance[WEFT] + slot),
                        (load.z + lift) * wide_load(work->compliance[NORMAL] + slot)};
    product += dot3(load, move);
    store3(work->trial, slot,
           add_scaled3(add_scaled3(scale3(load3(work->frame[WARP], slot), move.x), move.y,
                                   load3(work->frame[WEFT], slot)),
                       move.z, load3(work->frame[NORMAL], slot)));
  }
  return wide_sum(product);
}

/* The halo is updated too, by the same arithmetic as in the block that owns it. */
static void update(const Block *block, const Update *by) {
  const StepArrays *work = &block->work;
  const Update k = *by;
  FOR_EACH_LANES (slot, block->edges) {
    const Wide3 descent = add_scaled3(scale3(load3(work->descent, slot), wide_all(1 - k.blend)),
                                      wide_all(k.blend), load3(work->trial, slot));
    const Wide3 last = load3(work->search, slot);
    const Wide3 search = add_scaled3(scale3(last, wide_all(k.keep)), wide_all(-k.fresh), descent);
    store3(work->descent, slot, descent);
    store3(work->search, slot, search);
    accumulate3(work->offset, slot, wide_all(1),
                add_scaled3(scale3(last, wide_all(k.back)), wide_all(k.forward), search));
  }
}

const SearchKernels ISA_TABLE(search_kernels) = {update, resolve, assemble};
