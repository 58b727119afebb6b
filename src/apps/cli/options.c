#include "apps/cli/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/examples.h"
#include "apps/lab/cusick.h"
#include "base/array.h"
#include "base/nearest_name.h"
#include "base/number.h"
#include "base/quantity.h"

enum { MAX_REPEATS = 100, MAX_STEPS = 1000000, MAX_SEED = 1000000000 };

static const double CHECKPOINT_INTERVAL = 300; /* s */

/* Those without a letter. */
enum {
  OPTION_SET = UCHAR_MAX + 1,
  OPTION_JSON,
  OPTION_THREADS,
  OPTION_RESUME,
  OPTION_CHECKPOINT,
  OPTION_REPEATS,
  OPTION_STEPS,
  OPTION_START,
  OPTION_KES_SPACING,
  OPTION_SPEED,
  OPTION_LENGTH,
  OPTION_ANGLE,
  OPTION_CUSICK_SPACING,
  OPTION_SPECIMEN,
  OPTION_STARTS,
  OPTION_SEED,
  OPTION_PARTITION, /* from here on, in the order of TimeOptions */
  OPTION_RATIO,
  OPTION_CUTS,
  OPTION_COARSEN,
  OPTION_RECOVERY,
};

static const struct {
  const char *name;
  int argument, key;
  unsigned taken_by; /* 0 for all commands */
} all_options[] = {{"output", required_argument, 'o', 0},
                   {"quiet", no_argument, 'q', 0},
                   {"help", no_argument, 'h', 0},
                   {"json", no_argument, OPTION_JSON, 0},
                   {"threads", required_argument, OPTION_THREADS, 0},
                   {"set", required_argument, OPTION_SET, TAKES_OVERRIDES},
                   {"resume", no_argument, OPTION_RESUME, TAKES_CHECKPOINTS},
                   {"checkpoint", required_argument, OPTION_CHECKPOINT, TAKES_CHECKPOINTS},
                   {"repeats", required_argument, OPTION_REPEATS, TAKES_TIMING},
                   {"steps", required_argument, OPTION_STEPS, TAKES_TIMING},
                   {"start", required_argument, OPTION_START, TAKES_TIMING},
                   {"spacing", required_argument, OPTION_KES_SPACING, TAKES_KES},
                   {"speed", required_argument, OPTION_SPEED, TAKES_KES},
                   {"length", required_argument, OPTION_LENGTH, TAKES_CANTILEVER},
                   {"angle", required_argument, OPTION_ANGLE, TAKES_CANTILEVER},
                   {"spacing", required_argument, OPTION_CUSICK_SPACING, TAKES_CUSICK},
                   {"specimen", required_argument, OPTION_SPECIMEN, TAKES_CUSICK},
                   {"starts", required_argument, OPTION_STARTS, TAKES_CUSICK},
                   {"seed", required_argument, OPTION_SEED, TAKES_CUSICK},
                   {"partition", required_argument, OPTION_PARTITION, TAKES_CUTS},
                   {"ratio", required_argument, OPTION_RATIO, TAKES_CUTS},
                   {"cuts", required_argument, OPTION_CUTS, TAKES_CUTS},
                   {"coarsen", required_argument, OPTION_COARSEN, TAKES_CUTS},
                   {"recovery", required_argument, OPTION_RECOVERY, TAKES_CUTS}};

/* `known` must start zeroed, and have room for one more than all. */
static void options_select(struct option *known, unsigned takes) {
  for (size_t k = 0; k < COUNT_OF(all_options); k++) {
    if (all_options[k].taken_by == 0 || all_options[k].taken_by & takes) {
      *known++ =
          (struct option){all_options[k].name, all_options[k].argument, NULL, all_options[k].key};
    }
  }
}

bool count_parse(const char *name, const char *text, int least, int most, int *count,
                 Error *error) {
  char *end = NULL;
  const long value = strtol(text, &end, DECIMAL);
  if (end == text || *end || value < least || value > most) {
    return error_input(error, NULL, "%s takes a whole number from %d to %d, not '%s'", name, least,
                       most, text);
  }
  *count = (int)value;
  return true;
}

static bool lab_option_parse(LabOptions *lab, int key, const char *text, Error *error) {
  static const QuantitySpec KES_SPACING = {"a length", "m", {5e-4, 0.025}},
                            CUSICK_SPACING = {"a length", "m", {5e-4, 0.02}},
                            LENGTH = {"a length", "m", {1e-3, 10}},
                            SPECIMEN = {"a diameter", "m", {0.2, 0.6}},
                            ANGLE = {"an angle", "deg", {-2 * M_PI, 2 * M_PI}},
                            SPEED = {"a factor", "", {0.01, 100}};
  switch (key) {
  case OPTION_KES_SPACING:
    return quantity_parse(&KES_SPACING, text, &lab->spacing, &(Origin){"--spacing"}, error);
  case OPTION_CUSICK_SPACING:
    return quantity_parse(&CUSICK_SPACING, text, &lab->spacing, &(Origin){"--spacing"}, error);
  case OPTION_SPEED:
    return quantity_parse(&SPEED, text, &lab->speed, &(Origin){"--speed"}, error);
  case OPTION_LENGTH:
    return quantity_parse(&LENGTH, text, &lab->length, &(Origin){"--length"}, error);
  case OPTION_ANGLE:
    return quantity_parse(&ANGLE, text, &lab->angle, &(Origin){"--angle"}, error);
  case OPTION_SPECIMEN:
    return quantity_parse(&SPECIMEN, text, &lab->specimen, &(Origin){"--specimen"}, error);
  case OPTION_STARTS:
    return count_parse("--starts", text, 1, CUSICK_MOST_STARTS, &lab->starts, error);
  default:
    return count_parse("--seed", text, 1, MAX_SEED, &lab->seed, error);
  }
}

static bool number_option_parse(Options *options, int key, const char *text, Error *error) {
  static const QuantitySpec TIME = {"a time", "s", {0, 1e6}};
  if (key >= OPTION_PARTITION) {
    TimeOptions *time = &options->time;
    const char **texts[] = {&time->partition, &time->ratio, &time->cuts, &time->coarsen,
                            &time->recovery};
    *texts[key - OPTION_PARTITION] = text;
    return true;
  }
  switch (key) {
  case OPTION_THREADS:
    return count_parse("--threads", text, 1, TEAM_MAX_THREADS, &options->threads, error);
  case OPTION_REPEATS:
    return count_parse("--repeats", text, 1, MAX_REPEATS, &options->rules.repeats, error);
  case OPTION_STEPS:
    return count_parse("--steps", text, 1, MAX_STEPS, &options->rules.steps, error);
  case OPTION_CHECKPOINT:
    return quantity_parse(&TIME, text, &options->checkpoint_interval, &(Origin){"--checkpoint"},
                          error);
  case OPTION_START:
    return quantity_parse(&TIME, text, &options->rules.start, &(Origin){"--start"}, error);
  default:
    return lab_option_parse(&options->lab, key, text, error);
  }
}

/* getopt leaves `optopt` at 0 for a long option only if it does not know it. */
static bool option_refuse(const char *text, const struct option *known, Error *error) {
  char name[NEAREST_NAME_SIZE];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
  if (optopt != 0 && strncmp(name, "--", 2) == 0) {
    return error_input(error, NULL, "%s takes no value", name);
  }
  Nearest nearest = {.word = name + strspn(name, "-")};
  for (const struct option *option = known; option->name; option++) {
    nearest_offer(&nearest, option->name);
  }
  return nearest.name[0] ? error_input(error, NULL, "unknown option '%s'; did you mean '--%s'?",
                                       name, nearest.name)
                         : error_input(error, NULL, "unknown option '%s'", name);
}

/* What the one word that is not an option stands for. */
static const char *operand_name(unsigned takes) {
  return takes & TAKES_RUN_FOLDER ? "run" : takes & TAKES_OVERRIDES ? "scene" : "fabric";
}

bool options_parse(Options *options, int count, char **arguments, unsigned takes, Error *error) {
  *options = (Options){.folder = "drape-out",
                       .overrides = calloc((size_t)count, sizeof(char *)),
                       .checkpoint_interval = CHECKPOINT_INTERVAL,
                       .rules = race_rules_default()};
  if (!options->overrides) {
    return error_memory(error);
  }
  struct option known[COUNT_OF(all_options) + 1] = {0};
  options_select(known, takes);
  const char **override = options->overrides;
  int scenes = 0;
  /* The leading "-" hands over other words in their place, and ":" keeps getopt from printing. */
  for (int at = optind, key; (key = getopt_long(count, arguments, "-:o:qh", known, NULL)) != -1;
       at = optind) {
    switch (key) {
    case 'o':
      options->folder = optarg;
      options->folder_given = true;
      break;
    case OPTION_SET:
      *override++ = optarg;
      break;
    case 'q':
      options->quiet = true;
      break;
    case OPTION_RESUME:
      options->resume = true;
      break;
    case OPTION_JSON:
      options->json = true;
      break;
    case 'h':
      options->help = true;
      return true;
    case 1:
      if (++scenes > 1) {
        return error_input(error, NULL, "one %s at a time: '%s' follows '%s'", operand_name(takes),
                           optarg, options->scene);
      }
      options->scene = optarg;
      break;
    case ':':
      return error_input(error, NULL, "%s needs a value", arguments[at]);
    case '?':
      return option_refuse(arguments[at], known, error);
    default:
      if (!number_option_parse(options, key, optarg, error)) {
        return false;
      }
    }
  }
  if (!options->scene && optind + 1 == count) { /* it came after "--" */
    options->scene = arguments[optind];
  }
  if (options->scene && takes & TAKES_OVERRIDES && !(takes & TAKES_RUN_FOLDER)) {
    options->scene = scene_locate(options->scene, options->scene_room);
  }
  return true;
}

void options_free(Options *options) {
  free(options->overrides);
}
