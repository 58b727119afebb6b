/* Ctrl-C and SIGTERM, which end a run at its next step, with a checkpoint and all outputs; and
 * SIGUSR1, which asks only for a checkpoint. */
#pragma once

#include <stdbool.h>

/* First of all, since SIGUSR1 would otherwise kill a run that is still being set up. A write past
 * the limit on a file's size then fails as any other does. */
void signals_begin(void);
/* Whether it has come since the last call. */
bool signals_take_checkpoint_request(void);

/* Once there is something to lose. */
void signals_catch_interrupts(void);
bool signals_interrupted(void);
/* Once it has been acted on, so that a further one can stop the drawing. */
void signals_forget_interrupt(void);
