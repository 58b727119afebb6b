#include "support/internals.h"

#include "grid/exchange/halo.h"

enum { ANY_MAILBOX = 0 };

static int site_index(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return site.j * block->piece->outline.particles[WARP] + site.i;
}

static bool is_owned(const Block *block, int slot) {
  return block->weights.particle[slot] > 0;
}

/* The next block that holds cloth, starting from NULL and ending with it. */
static const Block *block_after(const Sim *sim, const Block *block) {
  const Grid *grid = &sim->system.grid;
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
static void distribute(const Sim *sim, Field (*field_of)(const Block *), const Vec3 *values) {
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    scatter(block, field_of(block), values);
    halo_post(block, field_of(block), ANY_MAILBOX);
  }
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    halo_fetch(block, field_of(block), ANY_MAILBOX);
  }
}

/* As in the middle of a solve, the offsets are more than what rounding the base has left. */
static void shape_set(const Sim *sim, const Vec3 *shape) {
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

static void block_evaluate(const System *system, const Block *block, const Evaluation *evaluation) {
  system->kernels.force->edges(block, system->scratches, evaluation);
  system->kernels.stiffness->orient(block, system->scratches);
  field_clear(block->work.constant_force, block_slot_count(block));
  system->kernels.force->gradient(block, system->scratches, evaluation);
}

static Vec3 *evaluate(const Sim *sim, const Vec3 *shape, const Evaluation *evaluation) {
  Vec3 *gradient = run_array(site_count(sim), sizeof *gradient);
  shape_set(sim, shape);
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    block_evaluate(&sim->system, block, evaluation);
    gather(block, sim->system.scratches->gradient, gradient);
  }
  return gradient;
}

Vec3 *kernel_gradient(const Sim *sim, const Vec3 *shape, double rate) {
  return evaluate(sim, shape, &(Evaluation){.rate = (float)rate});
}

Vec3 *kernel_remember(const Sim *sim, const Vec3 *shape, double rate) {
  return evaluate(sim, shape, &(Evaluation){.rate = (float)rate, .remember = true});
}

static void yarns_switch(const Sim *sim, Yarn finished) {
  const LineKernels *line = sim->system.kernels.line;
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    line->finish(block, sim->system.scratches, finished);
    line->begin(block, sim->system.scratches, yarn_other(finished), true);
  }
}

Vec3 *kernel_precondition(const Sim *sim, const Vec3 *shape, double duration, const Vec3 *load) {
  const Kernels *kernels = &sim->system.kernels;
  const Scratch *scratch = sim->system.scratches;
  const Evaluation evaluation = {.inertia = (float)(1 / (duration * duration)),
                                 .rate = (float)(1 / duration),
                                 .linearise = true};
  shape_set(sim, shape);
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    block_evaluate(&sim->system, block, &evaluation);
    kernels->stiffness->estimate(block, scratch, &evaluation);
    kernels->line->factor(block, scratch);
    scatter(block, scratch->gradient, load);
    kernels->search->resolve(block, scratch);
    kernels->line->begin(block, scratch, WEFT, false);
  }
  yarns_switch(sim, WEFT);
  yarns_switch(sim, WARP);
  Vec3 *move = run_array(site_count(sim), sizeof *move);
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    kernels->line->finish(block, scratch, WEFT);
    kernels->search->assemble(block);
    gather(block, block->work.trial, move);
  }
  return move;
}

int *owner_counts(const Sim *sim) {
  int *counts = run_array(site_count(sim), sizeof *counts);
  for (const Block *block = NULL; (block = block_after(sim, block));) {
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      if (is_owned(block, slot)) {
        assert_ptr_equal(level_owner(block->level, block_site(block, slot)), block);
        counts[site_index(block, slot)]++;
      }
    }
  }
  return counts;
}

HaloAudit halo_audit(const Sim *sim, const Vec3 *values) {
  HaloAudit audit = {0};
  distribute(sim, base_of, values);
  for (const Block *block = NULL; (block = block_after(sim, block));) {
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
