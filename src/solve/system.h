/* Everything that a solver works on: the cloth, what acts on it, and the clock. */
#ifndef DRAPE_SOLVE_SYSTEM_H
#define DRAPE_SOLVE_SYSTEM_H

#include "collide/collider.h"
#include "grid/snapshot.h"
#include "model/solver_settings.h"
#include "physics/pins.h"
#include "solve/kernels.h"

/* With the blocks' BlockState and the collider's grips, this is all that carries over from step to
 * step.
 */
typedef struct {
  double time;               /* s */
  double last_duration;      /* s; 0 before the first step */
  double next_duration;      /* s: the step to try next */
  double strain_max;         /* by size, over all edges */
  double acceleration_error; /* m/s2: how far the last accelerations were from those predicted */
  float penalty_scale;       /* of contact with solids... */
  float mesh_penalty_scale;  /* ...and with cloth and meshes */
  double safe_radius;        /* the most that Chebyshev acceleration has not diverged at */
} Clock;

/* Counts since the start. */
typedef struct {
  long long steps, retries, iterations;
} StepCounts;

/* A force from outside the scene, constant over each step. Its owner embeds this first. */
typedef struct Guide Guide;
struct Guide {
  /* Adds to work.constant_force at the block's own particles. Their prediction is base + offset. */
  void (*push)(const Guide *guide, const Block *block, size_t number, const Step *step);
};

typedef struct {
  Team team;
  Grid grid;
  Kernels kernels;
  SolverSettings settings; /* with the defaults filled in */
  Scratch *scratches;      /* [team.threads] */
  SolidContacts *contacts; /* [grid.block_count] */
  ObstaclePaths obstacles;
  Pins pins;
  Projections projections; /* if the solver is position-based */
  CoarseGrid shadow;       /* while an adapted mesh settles by minimising */
  Collider collider;
  Snapshot snapshot;  /* to undo what the collider refuses */
  const Guide *guide; /* or NULL */
  Vec3 gravity, wind;
  double drag;
  double period;     /* s: sqrt(size / g) of the largest piece, the scale of its slowest swing */
  double mass;       /* kg */
  Vec3 *reactions;   /* [grid.block_count][obstacles, then pins, then air], N in the last step */
  Vec3 *corrections; /* [grid.piece_count], m: moves that the last attempt still owes */
  bool paused;       /* pins and obstacles stay as they are at time 0 */
  Clock clock;
  StepCounts effort;
} System;

/* Completes a system whose team, grid, settings and obstacles are set. Its pins are added after. */
bool system_prepare(System *system, size_t pin_count, Error *error);
void system_free(System *system);

/* Sets the passages of the obstacles, and the places of the pins, for the next `duration` seconds.
 */
void system_look_ahead(System *system, double duration);
/* Drops the reactions and contacts of blocks that have gone out of use. */
void system_forget_empty(const System *system);

/* The velocities of the particles that are not pinned. */
FieldNorms system_speed(const System *system);
/* Stops every particle where it is. */
void system_halt(const System *system);

/* Forces on the cloth at the end of the last step, in N. */
Vec3 system_obstacle_force(const System *system, size_t obstacle);
Vec3 system_pin_force(const System *system, size_t pin);
Vec3 system_air_force(const System *system);

/* One block's part of those. */
typedef struct {
  Vec3 *obstacles, *pins, *air;
} Reactions;

Reactions system_reactions(const System *system, size_t block);

#endif
