#include "apps/bench/microbenchmarks.h"

#include "solve/minimize/minimize.h"
#include "solve/xpbd/workspace.h"

static const Evaluation IN_A_MILLISECOND = {.inertia = 1e6F, .rate = 1e3F};

static CgBlock *cg_of(const BlockTask *at, Solver *solver) {
  return &((Minimizer *)solver)->cg.blocks[at->number];
}

static void edges_run(const BlockTask *at, Solver *solver) {
  (void)solver;
  edges_measure(at, &IN_A_MILLISECOND);
}

static void gradient_run(const BlockTask *at, Solver *solver) {
  (void)solver;
  KERNELS(at, gradient)->gradient(at->block, at->scratch, &IN_A_MILLISECOND);
}

static void stiffness_run(const BlockTask *at, Solver *solver) {
  CgBlock *cg = cg_of(at, solver);
  KERNELS(at, hessian)->orient(at->block, at->scratch);
  KERNELS(at, hessian)->estimate(at->block, at->scratch, &IN_A_MILLISECOND, &cg->hessian);
  KERNELS(at, preconditioner)->factor(at->block, cg, at->scratch);
}

static void yarns_run(const BlockTask *at, Solver *solver) {
  for (int number = 0; number < 3; number++) {
    const Yarn yarn = number == 1 ? WARP : WEFT;
    KERNELS(at, preconditioner)->begin(at->block, cg_of(at, solver), at->scratch, yarn, number > 0);
    KERNELS(at, preconditioner)->finish(at->block, cg_of(at, solver), at->scratch, yarn);
  }
}

static void search_run(const BlockTask *at, Solver *solver) {
  static const CgUpdate UPDATE = {.blend = 0.5F, .keep = 0.5F, .fresh = 0.5F, .forward = 1e-6F};
  CgBlock *cg = cg_of(at, solver);
  KERNELS(at, vector)->load(at->block, cg, at->scratch, true);
  KERNELS(at, vector)->residual(at->block, cg, NULL);
  KERNELS(at, vector)->assemble(at->block, cg);
  KERNELS(at, vector)->update(at->block, cg, &UPDATE);
}

static void stretch_run(const BlockTask *at, Solver *solver) {
  XpbdSolver *xpbd = (XpbdSolver *)solver;
  XpbdPass pass = xpbd->pass;
  pass.discard_multipliers = true;
  KERNELS(at, stretch)->project(at->block, &xpbd->blocks[at->number], at->scratch, &pass);
}

const Microbenchmark MICROBENCHMARKS[KERNEL_COUNT] = {
    {"edges", FIXTURE_LINEAR, edges_run},
    {"gradient", FIXTURE_LINEAR, gradient_run},
    {"KES edges", FIXTURE_HYSTERESIS, edges_run},
    {"KES gradient", FIXTURE_HYSTERESIS, gradient_run},
    {"stiffness", FIXTURE_LINEAR, stiffness_run},
    {"yarn solves", FIXTURE_LINEAR, yarns_run},
    {"search", FIXTURE_LINEAR, search_run},
    {"XPBD stretch", FIXTURE_XPBD, stretch_run}};

typedef struct {
  StepSweep whole;
  const Microbenchmark *kernel;
  Solver *solver;
  Isa isa;
  int repeats;
} KernelSweep;

static Reduction block_visit(const Sweep *sweep, size_t number, int thread) {
  const KernelSweep *own = (const KernelSweep *)sweep;
  BlockTask at = block_task_for(sweep, number, thread);
  at.isa = own->isa;
  for (int r = 0; r < own->repeats; r++) {
    own->kernel->run(&at, own->solver);
  }
  return (Reduction){0};
}

void microbenchmark_run(const Microbenchmark *kernel, Sim *sim, Isa isa, int repeats) {
  const KernelSweep own = {{{block_visit}, &sim->energy, NULL}, kernel, sim->solver, isa, repeats};
  grid_sweep(&sim->state.grid, &own.whole.sweep);
}
