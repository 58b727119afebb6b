/* What the two ways of taking a substep share: with one iteration, and with several. */
#ifndef DRAPE_SOLVE_ROUND_H
#define DRAPE_SOLVE_ROUND_H

#include "solve/outfit.h"
#include "solve/pace.h"

typedef struct Round Round;
/* Work on one block. What it returns is summed over all. */
typedef double Phase(const Bench *bench, const Round *round);

/* One iteration of one substep. */
struct Round {
  StepSweep whole;
  Pace pace;
  Pass pass;
  int substep;  /* from 0 */
  bool last;    /* of the substep's iterations; or with one, of the step's substeps */
  bool onward;  /* the substep's last sweep begins the next one too */
  float weight; /* Chebyshev's */
  int mailbox;  /* that was last posted to */
  Phase *const *phases;
  size_t phase_count;
};

/* The share of the step that is done when the present substep begins, and when it ends. */
static inline float round_begins(const Round *round) {
  return (float)round->substep / (float)round->pace.substeps;
}

static inline float round_ends(const Round *round) {
  return (float)(round->substep + 1) / (float)round->pace.substeps;
}

/* History is written once a step, so damping goes by the mean rate since then. */
static inline Evaluation round_evaluation(const Round *round, float progress) {
  return (Evaluation){.rate = 1 / (progress * (float)round->whole.step->duration)};
}

/* The phases end with a post, and those after them begin with a fetch. They are one sweep, unless
 * levels must wait for each other. */
double phases_run(Round *round, Phase *const *phases, size_t count);

Phase offsets_fetch, offsets_post, stretch_project;

/* Sets scratch->gradient from shear, bending, twist and the push. Returns as ForceKernels.edges. */
float soft_gradient(const Bench *bench, Evaluation evaluation);

/* Each takes all the substeps of a step. `spanned`: some contact lies between particles. */
void substeps_leap(Round *round, bool spanned);
/* Returns the spectral radius that proved safe. */
double substeps_iterate(Round *round);

#endif
