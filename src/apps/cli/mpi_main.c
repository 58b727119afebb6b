/* The drape-mpi command. Every rank runs this, and all end with the same status. */
#include <stdio.h>

#include "apps/cli/mpi_run.h"
#include "apps/cli/signals.h"
#include "apps/time_parallel/forecast.h"
#include "base/nearest_name.h"

static const char help[] =
    "Usage: mpirun -n P drape-mpi run SCENE [OPTION]...\n"
    "       drape-mpi model [-o DIR]\n"
    "       drape-mpi --help | --version\n"
    "\n"
    "Cuts an animation in time, and gives each leg to one rank. The result only\n"
    "approximates that of drape run.\n"
    "\n"
    "  run    takes the options of drape run (-o, --threads, --set, --resume,\n"
    "         --checkpoint, --quiet), and these:\n"
    "      --partition KIND  adaptive (default), uniform or static\n"
    "      --ratio K         for static: the cost of a fine frame over a coarse one\n"
    "      --cuts F,G,...    the frames to cut at, as an earlier run reported them\n"
    "      --coarsen N       the coarse run's spacing over the finest: 1, 2, 4...\n"
    "                        (default: to suit the grid)\n"
    "      --recovery N      iterations that recover detail at a cut (default: estimated)\n"
    "  model  charts the speed-up that a model gives for up to 512 ranks\n"
    "\n"
    "Exit status: 0 done, 1 the run failed or was interrupted, 2 bad input or usage.\n";

typedef enum { TASK_HELP, TASK_VERSION, TASK_RUN, TASK_MODEL } Task;

static bool task_parse(Task *task, MpiOptions *options, int count, char **arguments, Error *error) {
  static const struct {
    const char *word;
    Task task;
  } WORDS[] = {{"run", TASK_RUN},
               {"model", TASK_MODEL},
               {"--version", TASK_VERSION},
               {"--help", TASK_HELP},
               {"-h", TASK_HELP},
               {"help", TASK_HELP},
               {0}};
  if (count == 0) {
    return error_input(error, NULL, "a command is needed; see drape-mpi --help");
  }
  Nearest nearest = {.word = arguments[0]};
  size_t k = 0;
  for (; WORDS[k].word && strcmp(WORDS[k].word, arguments[0]) != 0; k++) {
    nearest_offer(&nearest, WORDS[k].word);
  }
  if (!WORDS[k].word) {
    const Hint hint = nearest_hint(&nearest);
    return error_input(error, NULL, "unknown command '%s'%s", arguments[0],
                       hint.text[0] ? hint.text : "; see drape-mpi --help");
  }
  if (!mpi_options_parse(options, count, arguments, error)) {
    return false;
  }
  *task = options->common.help ? TASK_HELP : WORDS[k].task;
  if (*task == TASK_MODEL && options->common.scene) {
    return error_input(error, NULL, "model takes no scene");
  }
  return *task != TASK_RUN || options->common.scene ||
         error_input(error, NULL, "run needs a scene file");
}

/* The tasks that one rank does alone. */
static bool task_do(Task task, const MpiOptions *options, Error *error) {
  if (task == TASK_HELP) {
    fputs(help, stdout);
  } else if (task == TASK_VERSION) {
    printf("drape-mpi %s\n", drape_version());
  }
  return task != TASK_MODEL || forecast_write(options->common.folder, error);
}

int main(int argc, char **argv) {
  signals_catch_wishes();
  Post *post = post_open();
  if (!post) {
    fputs("drape: out of memory\n", stderr);
    post_abort(DRAPE_FAILED);
    return DRAPE_FAILED;
  }
  Task task = TASK_HELP;
  MpiOptions options = {0};
  Error error = {0};
  const bool ok = task_parse(&task, &options, argc - 1, argv + 1, &error) &&
                  (post_rank(post) != LEADER || task_do(task, &options, &error));
  drape_status status = ranks_agree(post, ok ? &(Error){0} : &error);
  if (status == DRAPE_OK && task == TASK_RUN) {
    status = mpi_run(post, &options);
  }
  mpi_options_free(&options);
  post_close(post);
  return (int)status;
}
