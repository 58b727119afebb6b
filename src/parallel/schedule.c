#include "parallel/schedule.h"

#include <stddef.h>

const char *const SCHEDULE_NAMES[] = {[SCHEDULE_ACTIVE] = "active",
                                      [SCHEDULE_STATIC] = "static",
                                      [SCHEDULE_DYNAMIC] = "dynamic",
                                      [SCHEDULE_GUIDED] = "guided",
                                      NULL};

const char *const PLACEMENT_NAMES[] = {[PLACEMENT_CYCLIC] = "cyclic",
                                       [PLACEMENT_FIRST_TOUCH] = "first_touch",
                                       [PLACEMENT_INTERLEAVE] = "interleave",
                                       NULL};
