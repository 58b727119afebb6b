/* What the two ways of taking a substep share: with one iteration, and with several. */
#pragma once

#include "solve/xpbd/substep_plan.h"
#include "solve/xpbd/workspace.h"

typedef struct XpbdIteration XpbdIteration;
/* Work on one block. What it returns is summed over all. */
typedef double XpbdPhase(const BlockTask *at, const XpbdIteration *iteration);

/* One iteration of one substep. */
struct XpbdIteration {
  StepSweep whole;
  XpbdSolver *solver;
  SubstepPlan plan;
  XpbdPass pass;
  int substep;  /* from 0 */
  bool last;    /* of the substep's iterations; or with one, of the step's substeps */
  bool fused;   /* the substep's last sweep begins the next one too */
  float weight; /* Chebyshev's */
  int mailbox;  /* that was last posted to */
  XpbdPhase *const *phases;
  size_t phase_count;
};

static inline XpbdBlock *xpbd_block(const BlockTask *at, const XpbdIteration *iteration) {
  return &iteration->solver->blocks[at->number];
}

/* The share of the step that is done when the present substep begins, and when it ends. */
static inline float substep_begins(const XpbdIteration *iteration) {
  return (float)iteration->substep / (float)iteration->plan.substeps;
}

static inline float substep_ends(const XpbdIteration *iteration) {
  return (float)(iteration->substep + 1) / (float)iteration->plan.substeps;
}

/* History is written once a step, so damping goes by the mean rate since then. */
static inline Evaluation substep_evaluation(const XpbdIteration *iteration, float progress) {
  return (Evaluation){.rate = 1 / (progress * (float)iteration->whole.step->duration)};
}

/* The phases end with a post, and those after them begin with a fetch. They are one sweep, unless
 * levels must wait for each other. */
double phases_run(XpbdIteration *iteration, XpbdPhase *const *phases, size_t count);

XpbdPhase offsets_fetch, offsets_post, stretch_project;

/* Sets scratch->gradient from all but stretch and contact. Returns as edges_measure does. */
float soft_gradient(const BlockTask *at, Evaluation evaluation);

/* Each takes all the substeps of a step. `between_particles`: there are element contacts. */
void substeps_small(XpbdIteration *iteration, bool between_particles);
/* Returns the spectral radius that proved safe. */
double substeps_iterate(XpbdIteration *iteration);
