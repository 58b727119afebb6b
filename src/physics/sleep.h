/* Sleeping cloth. While other parts still creep toward rest, a block that lies still is held where
 * it is for the step, and a solver need not iterate on it. docs/solver.md has the rule. */
#pragma once

#include "physics/term.h"

typedef struct {
  bool *asleep; /* [grid.block_count], in the present step */
  size_t count; /* of those that are */
} Sleep;

void sleep_wake_all(Energy *energy);
