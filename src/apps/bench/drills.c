#include "apps/bench/drills.h"

#include "solve/xpbd/setup.h"

static const Evaluation IN_A_MILLISECOND = {.inertia = 1e6F, .rate = 1e3F};

static void edges_run(const BlockStep *bench) {
  bench->kernels->force->edges(bench->block, bench->scratch, &IN_A_MILLISECOND);
}

static void gradient_run(const BlockStep *bench) {
  bench->kernels->force->gradient(bench->block, bench->scratch, &IN_A_MILLISECOND);
}

static void stiffness_run(const BlockStep *bench) {
  bench->kernels->stiffness->orient(bench->block, bench->scratch);
  bench->kernels->stiffness->estimate(bench->block, bench->scratch, &IN_A_MILLISECOND);
  bench->kernels->line->factor(bench->block, bench->scratch);
}

static void yarns_run(const BlockStep *bench) {
  for (int turn = 0; turn < 3; turn++) {
    const Yarn yarn = turn == 1 ? WARP : WEFT;
    bench->kernels->line->begin(bench->block, bench->scratch, yarn, turn > 0);
    bench->kernels->line->finish(bench->block, bench->scratch, yarn);
  }
}

static void search_run(const BlockStep *bench) {
  static const Update GENTLE = {.blend = 0.5F, .keep = 0.5F, .fresh = 0.5F, .forward = 1e-6F};
  bench->kernels->search->resolve(bench->block, bench->scratch);
  bench->kernels->search->assemble(bench->block);
  bench->kernels->search->update(bench->block, &GENTLE);
}

static void stretch_run(const BlockStep *bench) {
  Projecting pass = bench->system->projections.pass;
  pass.discard_multipliers = true;
  bench->kernels->stretch->project(bench->block, bench_projection(bench), bench->scratch, &pass);
}

const Drill DRILLS[DRILL_COUNT] = {
    {"edges", GROUND_LINEAR, edges_run},         {"gradient", GROUND_LINEAR, gradient_run},
    {"KES edges", GROUND_HYSTERESIS, edges_run}, {"KES gradient", GROUND_HYSTERESIS, gradient_run},
    {"stiffness", GROUND_LINEAR, stiffness_run}, {"yarn solves", GROUND_LINEAR, yarns_run},
    {"search", GROUND_LINEAR, search_run},       {"XPBD stretch", GROUND_XPBD, stretch_run}};

typedef struct {
  StepSweep whole;
  const Drill *drill;
  Kernels kernels;
  int repeats;
} DrillSweep;

static Reduction drill_visit(const Sweep *sweep, size_t number, int thread) {
  const DrillSweep *order = (const DrillSweep *)sweep;
  BlockStep bench = bench_for(sweep, number, thread);
  bench.kernels = &order->kernels;
  for (int r = 0; r < order->repeats; r++) {
    order->drill->run(&bench);
  }
  return (Reduction){0};
}

void drill_sweep(const Drill *drill, const System *system, Isa isa, int repeats) {
  const DrillSweep order = {{{drill_visit}, system, NULL}, drill, kernels_for(isa), repeats};
  grid_sweep(&system->grid, &order.whole.sweep);
}
