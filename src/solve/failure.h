/* The messages for a scene that asks the impossible. Each returns false. */
#ifndef DRAPE_SOLVE_FAILURE_H
#define DRAPE_SOLVE_FAILURE_H

#include "solve/system.h"

/* For the deepest contact with a solid, in the last attempt. */
bool fail_crushed(const System *system, Error *error);
bool fail_forced(const System *system, const Violation *violation, Error *error);

#endif
