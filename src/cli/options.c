#include "cli/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"
#include "parallel/team.h"

enum { DECIMAL = 10 };

static const struct option long_options[] = {
    {"output", required_argument, NULL, 'o'}, {"threads", required_argument, NULL, 't'},
    {"set", required_argument, NULL, 's'},    {"quiet", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},         {0}};

static bool threads_parse(const char *text, int *threads, Error *error) {
  char *end = NULL;
  const long value = strtol(text, &end, DECIMAL);
  if (end == text || *end || value < 1 || value > TEAM_MAX_THREADS) {
    return error_input(error, NULL, "--threads takes a whole number from 1 to %d, not '%s'",
                       TEAM_MAX_THREADS, text);
  }
  *threads = (int)value;
  return true;
}

static bool option_unknown(const char *text, Error *error) {
  char name[NEAREST_NAME_SIZE] = "";
  strncat(name, text, sizeof name - 1);
  name[strcspn(name, "=")] = '\0';
  Nearest nearest = {.word = name + strspn(name, "-")};
  for (const struct option *option = long_options; option->name; option++) {
    nearest_offer(&nearest, option->name);
  }
  return nearest.name[0] ? error_input(error, NULL, "unknown option '%s'; did you mean '--%s'?",
                                       name, nearest.name)
                         : error_input(error, NULL, "unknown option '%s'", name);
}

bool options_parse(Options *options, int count, char **arguments, Error *error) {
  *options = (Options){.folder = "drape-out", .overrides = calloc((size_t)count, sizeof(char *))};
  if (!options->overrides) {
    return error_memory(error);
  }
  const char **override = options->overrides;
  /* The leading "-" hands over other words in their place, and ":" keeps getopt from printing. */
  for (int at = optind, key;
       (key = getopt_long(count, arguments, "-:o:qh", long_options, NULL)) != -1; at = optind) {
    switch (key) {
    case 'o':
      options->folder = optarg;
      break;
    case 't':
      if (!threads_parse(optarg, &options->threads, error)) {
        return false;
      }
      break;
    case 's':
      *override++ = optarg;
      break;
    case 'q':
      options->quiet = true;
      break;
    case 'h':
      options->help = true;
      return true;
    case 1:
      if (options->scene) {
        return error_input(error, NULL, "one scene at a time: '%s' follows '%s'", optarg,
                           options->scene);
      }
      options->scene = optarg;
      break;
    case ':':
      return error_input(error, NULL, "%s needs a value", arguments[at]);
    default:
      return option_unknown(arguments[at], error);
    }
  }
  if (!options->scene && optind + 1 == count) { /* it came after "--" */
    options->scene = arguments[optind];
  }
  return options->scene || error_input(error, NULL, "%s needs a scene file", arguments[0]);
}

void options_free(Options *options) {
  free(options->overrides);
}
