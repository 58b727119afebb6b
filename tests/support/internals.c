#include "support/internals.h"

#include "grid/exchange/halo.h"
#include "grid/exchange/particles.h"
#include "solve/minimize/minimize.h"

enum { ANY_MAILBOX = 0 };

static int site_index(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return site.j * block->piece->outline.particles[WARP] + site.i;
}

static bool is_owned(const Block *block, int slot) {
  return block->weights.particle[slot] > 0;
}

/* The next block that holds cloth, starting from NULL and ending with it. */
static Block *block_after(Sim *sim, Block *block) {
  Grid *grid = &sim->state.grid;
  for (block = block ? block + 1 : grid->blocks; block < grid->blocks + grid->block_count;
       block++) {
    if (block->particles.count > 0) {
      return block;
    }
  }
  return NULL;
}

static void scatter(const Block *block, Field field, const Vec3 *values) {
  for (int slot = 0; slot < block_slot_count(block); slot++) {
    field_set(field, slot, is_owned(block, slot) ? values[site_index(block, slot)] : (Vec3){0});
  }
}

static void gather(const Block *block, Field field, Vec3 *values) {
  for (int slot = 0; slot < block_slot_count(block); slot++) {
    if (is_owned(block, slot)) {
      values[site_index(block, slot)] = field_get(field, slot);
    }
  }
}

static Field base_of(const Block *block) {
  return block->work.base;
}

static Field offset_of(const Block *block) {
  return block->work.offset;
}

/* Gives the values to their owners, and to the halos by an exchange. */
static void distribute(Sim *sim, Field (*field_of)(const Block *), const Vec3 *values) {
  for (Block *block = NULL; (block = block_after(sim, block));) {
    scatter(block, field_of(block), values);
    halo_post(block, field_of(block), ANY_MAILBOX);
  }
  for (Block *block = NULL; (block = block_after(sim, block));) {
    halo_fetch(block, field_of(block), ANY_MAILBOX);
  }
}

/* As in the middle of a solve, the offsets are more than what rounding the base has left. */
static void shape_set(Sim *sim, const Vec3 *shape) {
  const double GRAIN = 0x1p-16; /* m: floats hold its multiples exactly, up to 256 m */
  Vec3 *base = run_array(site_count(sim), sizeof *base);
  Vec3 *offset = run_array(site_count(sim), sizeof *offset);
  for (size_t s = 0; s < site_count(sim); s++) {
    const Vec3 grains = vec_scale(shape[s], 1 / GRAIN);
    base[s] = vec_scale((Vec3){round(grains.x), round(grains.y), round(grains.z)}, GRAIN);
    offset[s] = vec_sub(shape[s], base[s]);
  }
  distribute(sim, base_of, base);
  distribute(sim, offset_of, offset);
}

static void block_evaluate(Sim *sim, Block *block, const Evaluation *evaluation) {
  const BlockTask at = {
      .isa = sim->model.solver.simd, .block = block, .scratch = sim->energy.scratches};
  edges_measure(&at, evaluation);
  KERNELS(&at, hessian)->orient(block, at.scratch);
  field_clear(block->work.constant_force, block_slot_count(block));
  KERNELS(&at, gradient)->gradient(block, at.scratch, evaluation);
}

static Vec3 *evaluate(Sim *sim, const Vec3 *shape, const Evaluation *evaluation) {
  Vec3 *gradient = run_array(site_count(sim), sizeof *gradient);
  shape_set(sim, shape);
  for (Block *block = NULL; (block = block_after(sim, block));) {
    block_evaluate(sim, block, evaluation);
    gather(block, sim->energy.scratches->gradient, gradient);
  }
  return gradient;
}

Vec3 *kernel_gradient(Sim *sim, const Vec3 *shape, double rate) {
  return evaluate(sim, shape, &(Evaluation){.rate = (float)rate});
}

Vec3 *kernel_update_history(Sim *sim, const Vec3 *shape, double rate) {
  return evaluate(sim, shape, &(Evaluation){.rate = (float)rate, .update_history = true});
}

Vec3 *kernel_precondition(Sim *sim, const Vec3 *shape, double duration, const Vec3 *load) {
  const Isa isa = sim->model.solver.simd;
  const PreconditionerKernels *yarns = ISA_SELECT(preconditioner_kernels, isa);
  const VectorKernels *vectors = ISA_SELECT(vector_kernels, isa);
  CgBlock *all = ((Minimizer *)sim->solver)->cg.blocks;
  Scratch *scratch = sim->energy.scratches;
  shape_set(sim, shape);
  for (Block *block = NULL; (block = block_after(sim, block));) {
    CgBlock *cg = &all[block->number];
    const Evaluation evaluation = {.inertia = (float)(1 / (duration * duration)),
                                   .rate = (float)(1 / duration),
                                   .hessian = &cg->hessian};
    block_evaluate(sim, block, &evaluation);
    ISA_SELECT(hessian_kernels, isa)->estimate(block, scratch, &evaluation, &cg->hessian);
    yarns->factor(block, cg, scratch);
    scatter(block, scratch->gradient, load);
    vectors->load(block, cg, scratch, true);
    yarns->begin(block, cg, scratch, WEFT, false);
  }
  for (int turn = 0; turn < 2; turn++) {
    for (Block *block = NULL; (block = block_after(sim, block));) {
      yarns->finish(block, &all[block->number], scratch, turn == 0 ? WEFT : WARP);
      yarns->begin(block, &all[block->number], scratch, turn == 0 ? WARP : WEFT, true);
    }
  }
  Vec3 *move = run_array(site_count(sim), sizeof *move);
  for (Block *block = NULL; (block = block_after(sim, block));) {
    yarns->finish(block, &all[block->number], scratch, WEFT);
    vectors->assemble(block, &all[block->number]);
    gather(block, all[block->number].trial, move);
  }
  return move;
}

int *owner_counts(Sim *sim) {
  int *counts = run_array(site_count(sim), sizeof *counts);
  for (Block *block = NULL; (block = block_after(sim, block));) {
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      if (is_owned(block, slot)) {
        assert_ptr_equal(exchange_owner(block->level, block_site(block, slot)), block);
        counts[site_index(block, slot)]++;
      }
    }
  }
  return counts;
}

HaloAudit halo_audit(Sim *sim, const Vec3 *values) {
  HaloAudit audit = {0};
  distribute(sim, base_of, values);
  for (Block *block = NULL; (block = block_after(sim, block));) {
    for (int slot = 0; slot < block->stride * block->rows; slot++) {
      const bool is_padding = slot % block->stride >= block->owned.end.i + HALO;
      if (!is_padding && !is_owned(block, slot) &&
          outline_has_particle(outline_of(sim), block_site(block, slot))) {
        const Vec3 owned = values[site_index(block, slot)];
        audit.mirrored++;
        audit.wrong += vec_length(vec_sub(field_get(base_of(block), slot), owned)) != 0;
      }
    }
  }
  return audit;
}
