/* The parts of a step that every solver shares, each on one block. */
#ifndef DRAPE_SOLVE_STAGES_H
#define DRAPE_SOLVE_STAGES_H

#include "solve/system.h"

/* After stage_open these two mailboxes are free, to be posted to by turns, the first one first. */
enum { FIRST_MAILBOX = 3, SECOND_MAILBOX = 0 };

/* A sweep over a system during one step. A solver embeds it to add arguments of its own. */
typedef struct {
  Sweep sweep;
  const System *system;
  const Step *step;
} StepSweep;

/* One block, as one thread works on it. */
typedef struct {
  const System *system;
  const Kernels *kernels;
  const Step *step;
  size_t number;
  const Block *block;
  const Scratch *scratch;
  SolidContacts *contacts;
} BlockStep;

BlockStep bench_for(const Sweep *sweep, size_t block, int thread);
/* A sweep that needs no arguments of its own. */
Reduction stage_sweep(const System *system, const Step *step, Visit *visit);

/* Outside a step: sets base and offset to the present positions, in halos and at ghosts too. */
void stage_pose(const System *system);

/* A whole sweep: predicts where each particle ends the step, and finds what it may touch. */
void stage_predict(const System *system, const Step *step);
/* Completes the prediction with what needs the halo: frames, air, and contacts between particles.
 * It leaves the edges measured. */
void stage_open(const BlockStep *bench, const Evaluation *evaluation);
/* For substeps: gives the pins their speed, and goes back from the prediction to its start. */
void stage_launch(const BlockStep *bench);
/* Bearings join blocks. Before a gradient, every block posts its offsets, and then they press. */
void stage_post(const BlockStep *bench);
void stage_press(const System *system, float progress, bool linearise);
/* For substeps: both of those, after damping the velocity for `damping` seconds by how the bearings
 * last pressed. */
void stage_bear(const System *system, const Step *step, float damping, float progress);
/* From measured edges, the gradient of the whole energy, `progress` of the way through the step. */
void stage_gradient(const BlockStep *bench, const Evaluation *evaluation, float progress);
/* The part of that which adds contacts and bearings. */
void stage_touch(const BlockStep *bench, float progress);

/* What a review measures. The surprise is the sum of mass times squared offset; the other sums are
 * a solver's own. */
enum { REVIEW_DEVIATION, REVIEW_HELD, REVIEW_LAG_X, REVIEW_LAG_Y, REVIEW_LAG_Z };
enum { REVIEW_DEPTH, REVIEW_REACH, REVIEW_OUT_OF_MEMORY }; /* peaks, each to be at most 1 */

/* Measures whether the offsets can be accepted as the end of the step. */
Reduction stage_review(const BlockStep *bench);

/* Accepts them: writes history, reactions and positions. Returns the largest strain. */
float stage_commit(const BlockStep *bench, const Evaluation *evaluation);
/* The part of that which follows the gradient. */
void stage_arrive(const BlockStep *bench);

#endif
