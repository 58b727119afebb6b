/* The drape command: chooses a subcommand, and turns its outcome into a message and exit status. */
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/nearest.h"
#include "cli/commands.h"

static const char help[] =
    "Usage: drape run SCENE [-o DIR] [--threads N] [--set KEY=VALUE]... [--quiet]\n"
    "       drape check SCENE [--set KEY=VALUE]...\n"
    "       drape --help | --version\n"
    "\n"
    "Predicts how a fabric hangs and moves, from its KES measurements.\n"
    "\n"
    "  run     simulate a YAML scene, and write final.obj, final.png and report.json\n"
    "  check   validate a scene and state its particles and memory; simulate nothing\n"
    "\n"
    "  -o, --output DIR     where the results go (default: drape-out)\n"
    "      --threads N      default: OMP_NUM_THREADS, or all cores\n"
    "      --set KEY=VALUE  change the scene by a dotted path and a YAML value,\n"
    "                       such as --set 'cloths.0.particles=[65,65]'\n"
    "  -q, --quiet          print only warnings and errors\n"
    "\n"
    "Exit status: 0 done, 1 the run failed or was interrupted, 2 bad input or usage.\n";

typedef struct {
  const char *name;
  bool (*run)(const Scene *scene, const Options *options, Error *error);
} Command;

static const Command commands[] = {{"run", command_run}, {"check", command_check}};

static bool command_execute(const Command *command, const Options *options, Error *error) {
  if (options->help) {
    fputs(help, stdout);
    return true;
  }
  Scene *scene = drape_scene_load(options->scene, options->overrides, error);
  for (size_t w = 0; scene && w < scene->warning_count; w++) {
    fprintf(stderr, "drape: warning: %s\n", scene->warnings[w].text);
  }
  const bool ok = scene && command->run(scene, options, error);
  drape_scene_destroy(scene);
  return ok;
}

static bool dispatch(int count, char **arguments, Error *error) {
  const char *word = arguments[0];
  if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
    fputs(help, stdout);
    return true;
  }
  if (strcmp(word, "--version") == 0) {
    printf("drape %s\n", drape_version());
    return true;
  }
  Nearest nearest = {.word = word};
  for (const Command *command = commands; command < commands + COUNT_OF(commands); command++) {
    if (strcmp(word, command->name) == 0) {
      Options options;
      const bool ok = options_parse(&options, count, arguments, error) &&
                      command_execute(command, &options, error);
      options_free(&options);
      return ok;
    }
    nearest_offer(&nearest, command->name);
  }
  const Hint hint = nearest_hint(&nearest);
  return error_input(error, NULL, "unknown command '%s'%s", word,
                     hint.text[0] ? hint.text : "; see drape --help");
}

int main(int argc, char **argv) {
  if (argc < 2) {
    fputs(help, stderr);
    return DRAPE_BAD_INPUT;
  }
  Error error = {0};
  if (dispatch(argc - 1, argv + 1, &error)) {
    return DRAPE_OK;
  }
  fprintf(stderr, "drape: %s\n", error.message);
  return (int)error.status;
}
