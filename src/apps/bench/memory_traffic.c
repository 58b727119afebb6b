/* Each array in turn is perturbed before the kernel runs. If the kernel changes it, it is written;
 * and if anything else then comes out differently, it is read. */
#include <stdlib.h>

#include "apps/bench/microbenchmarks.h"
#include "solve/minimize/minimize.h"
#include "solve/xpbd/workspace.h"

/* Memory that a kernel may use, with copies from before and after an unperturbed run. */
typedef struct {
  float *now, *before, *after;
  size_t size;
  size_t first; /* where its arrays begin */
} Region;

enum { BLOCK, WORKSPACE, SCRATCH, REGIONS };

static void floats_copy(float *to, const float *from, size_t count) {
  if (count > 0) {
    memcpy(to, from, count * sizeof *to);
  }
}

static bool floats_differ(const float *a, const float *b, size_t count) {
  return count > 0 && memcmp((const char *)a, (const char *)b, count * sizeof *a) != 0;
}

static void regions_restore(Region regions[REGIONS]) {
  for (Region *region = regions; region < regions + REGIONS; region++) {
    floats_copy(region->now, region->before, region->size);
  }
}

/* It changes in sign, and differently from its neighbours. */
static float perturbed(const float *array, size_t k) {
  return (array[k] > 0 ? -array[k] : 1 - array[k]) * (float)(2 + k % 3);
}

/* Returns how often the array at `first` crosses to memory: a written one is fetched as well. */
static int array_transfers(const Microbenchmark *kernel, Sim *sim, Region regions[REGIONS],
                           Region *home, size_t first) {
  const size_t end = first + (size_t)block_slot_count(sim->state.grid.blocks);
  for (size_t k = first; k < end; k++) {
    home->now[k] = perturbed(home->before, k);
  }
  microbenchmark_run(kernel, sim, sim->model.solver.simd, 1);
  bool written = false, read = false;
  for (size_t k = first; k < end; k++) {
    const float given = perturbed(home->before, k);
    written |= floats_differ(&home->now[k], &given, 1); /* half a double may look like a NaN */
    home->now[k] = home->after[k];
  }
  for (const Region *region = regions; region < regions + REGIONS; region++) {
    read |= floats_differ(region->now, region->after, region->size);
  }
  regions_restore(regions);
  return written ? 2 : read;
}

static int transfers_count(const Microbenchmark *kernel, Sim *sim, Region regions[REGIONS]) {
  for (Region *region = regions; region < regions + REGIONS; region++) {
    floats_copy(region->before, region->now, region->size);
  }
  microbenchmark_run(kernel, sim, sim->model.solver.simd, 1);
  for (Region *region = regions; region < regions + REGIONS; region++) {
    floats_copy(region->after, region->now, region->size);
  }
  regions_restore(regions);
  const Arena arena = block_arena(sim->state.grid.blocks);
  const size_t slots = (size_t)block_slot_count(sim->state.grid.blocks);
  int transfers = 0;
  for (Region *home = regions; home < regions + SCRATCH; home++) {
    for (size_t first = home->first; first + slots <= home->size; first += arena.pitch) {
      transfers += array_transfers(kernel, sim, regions, home, first);
    }
  }
  return transfers;
}

bool traffic_count(double *bytes, const Microbenchmark *kernel, Sim *sim) {
  Block *block = sim->state.grid.blocks;
  Workspace *workspace = method_projects(sim->model.solver.method)
                             ? &((XpbdSolver *)sim->solver)->memory
                             : &((Minimizer *)sim->solver)->cg.memory;
  Region regions[REGIONS] = {
      [BLOCK] = {block->memory, .size = block->memory_size, .first = block_arena(block).used},
      [WORKSPACE] = {workspace->memory, .size = workspace->size,
                     .first = workspace_arena(workspace, block).used},
      [SCRATCH] = {sim->energy.scratches->memory, .size = sim->energy.scratches->memory_size}};
  float *copies = calloc(regions[BLOCK].size + regions[WORKSPACE].size + regions[SCRATCH].size,
                         2 * sizeof(float));
  if (!copies) {
    return false;
  }
  float *next = copies;
  for (Region *region = regions; region < regions + REGIONS; region++) {
    region->before = next;
    region->after = next + region->size;
    next += 2 * region->size;
  }
  *bytes = transfers_count(kernel, sim, regions) * (double)sizeof(float);
  free(copies);
  return true;
}
