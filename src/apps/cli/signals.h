/* Ctrl-C and SIGTERM, which end a run at its next step, with a checkpoint and all outputs; and
 * SIGUSR1, which asks only for a checkpoint. */
#pragma once

#include <stdbool.h>

/* First of all, since SIGUSR1 would otherwise kill a run that is still being set up. */
void signals_catch_checkpoint_requests(void);
/* Whether it has come since the last call. */
bool signals_take_checkpoint_request(void);

/* Once there is something to lose. */
void signals_catch_interrupts(void);
bool signals_interrupted(void);
