/* The parts of a step that every solver shares. */
#pragma once

#include "physics/energy.h"

/* The size of a field over the particles that are free to move. */
typedef struct {
  double weighted_square; /* the sum of mass times square */
  double largest;
} FieldNorms;

/* Time integration on one block: from the state to a step's unknowns, and back. */
typedef struct {
  /* Sets base, offset, start and the constant force from the state. */
  void (*predict)(Block *block, const Step *step);
  FieldNorms (*norms)(const Block *block, Field field);
  /* The sum of mass times the move that each particle lacks for its momentum to balance. */
  Vec3 (*imbalance)(const Block *block, const Step *step);
  /* Adds to every offset, the halo's too. */
  void (*shift)(Block *block, Vec3 move);
  /* Derives velocity, last move and acceleration from the move that was solved for. */
  void (*differentiate)(Block *block, const Step *step);
  /* Makes base + offset the state's position. */
  void (*store_positions)(Block *block);

  /* Velocity Verlet: acceleration from scratch->gradient, then velocity, then offset. */
  void (*accelerate)(Block *block, const Scratch *scratch);
  void (*kick)(Block *block, float duration);
  void (*slow)(Block *block, float factor); /* scales the velocity */
  void (*drift)(Block *block, float duration);
} IntegratorKernels;

ISA_DECLARE(IntegratorKernels, integrator_kernels);

/* After stage_open these two mailboxes are free, to be posted to by turns, the first one first. */
enum { FIRST_MAILBOX = 3, SECOND_MAILBOX = 0 };

/* A sweep over the blocks during one step. A solver embeds it to add arguments of its own. */
typedef struct {
  Sweep sweep;
  Energy *energy;
  const Step *step;
} StepSweep;

BlockTask block_task_for(const Sweep *sweep, size_t block, int thread);

/* These are whole sweeps. */

/* Visits every block that holds cloth, in parallel. `step` may be NULL. */
typedef Reduction TaskVisit(const BlockTask *at);
Reduction stage_sweep(Energy *energy, const Step *step, TaskVisit *visit);
/* Outside a step: sets base and offset to the present positions, in halos and hanging nodes too. */
void stage_load_positions(Energy *energy);
/* Predicts where each particle ends the step, and finds the solids that it may hit. */
void stage_predict(Energy *energy, const Step *step);
/* For substeps: damps the velocity at the last contacts for `damping` seconds, and then evaluates
 * the couplings' rows at the present offsets. */
void stage_couple(Energy *energy, const Step *step, float damping, float progress);
/* The velocities of the particles that are not pinned. */
FieldNorms stage_speed(Energy *energy);

/* These are for one block. */

/* Fetches the prediction's halo, and prepares the terms. It leaves the edges measured. */
void stage_open(const BlockTask *at, const Evaluation *evaluation);
/* For a block whose halo has fallen behind: all post their offsets, and in a later sweep it
 * fetches. */
void stage_post_offsets(const BlockTask *at);
void stage_fetch_offsets(const BlockTask *at);
/* For substeps: applies the mode's damping, gives the pins their speed, and goes back from the
 * prediction to its start. Held as a force for the step, that damping would feed every vibration
 * whose period is about the step. */
void stage_launch(const BlockTask *at);

/* What a review measures. The deviation from the prediction is the sum of mass times squared
 * offset; the other sums are a solver's own. */
enum { REVIEW_DEVIATION, REVIEW_HELD, REVIEW_IMBALANCE_X, REVIEW_IMBALANCE_Y, REVIEW_IMBALANCE_Z };
enum { REVIEW_DEPTH, REVIEW_REACH, REVIEW_OUT_OF_MEMORY }; /* peaks, each to be at most 1 */

/* Measures whether the offsets can be accepted as the end of the step. */
Reduction stage_review(const BlockTask *at);
/* Accepts them: writes history, reactions and positions. Returns the largest strain. */
float stage_commit(const BlockTask *at, Evaluation evaluation);
