/* Stopping a run, and comparing what it wrote with an unbroken one's. */
#pragma once

#include "apps/cli/command.h"

/* Waits until a file is in the scratch folder. False if the process has ended by then. */
bool output_await(Process process, const char *name);
/* Sends SIGKILL, and waits. */
void process_kill(Process process);

/* All files are the same, but for the times in the report and what is drawn from those. */
void assert_same_outputs(const char *folder, const char *other);
/* Puts a checkpoint into a new scratch folder. */
void checkpoint_place(const char *path, const char *name);
/* Puts one of the checkpoints that are kept for good into a new scratch folder of its name. */
void kept_checkpoint_place(const char *name);
