#include "apps/cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_bool interrupted, checkpoint_requested;

static void on_signal(int number) {
  atomic_store(number == SIGUSR1 ? &checkpoint_requested : &interrupted, true);
}

void signals_begin(void) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
  sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

bool signals_take_checkpoint_request(void) {
  return atomic_exchange(&checkpoint_requested, false);
}

/* A second Ctrl-C kills the run; but SIGTERM often comes twice, to the process and to its group. */
void signals_catch_interrupts(void) {
  sigaction(SIGINT,
            &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESETHAND | SA_RESTART},
            NULL);
  sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
}

bool signals_interrupted(void) {
  return interrupted;
}

void signals_forget_interrupt(void) {
  interrupted = false;
}
