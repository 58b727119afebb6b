#include "grid/block.h"
#include "io/scene/read.h"

enum { MIN_BLOCK = 8, MAX_ITERATIONS = 1000000, MAX_CHUNK = 1000000 };

static const QuantitySpec STEP = {"a time", "s", {1e-9, 1e3}};
static const QuantitySpec RADIUS = {"'auto' or a number", "", {1e-3, 1 - 1e-6}};
static const QuantitySpec TOLERANCE = {"an acceleration", "m/s2", {1e-9, 1e4}};

static bool choices_read(Setting map, SolverSettings *solver) {
  const char *isas[ISA_COUNT + 1] = {NULL};
  for (Isa isa = ISA_AUTO; isa < ISA_COUNT; isa++) {
    isas[isa] = isa_name(isa);
  }
  int method = METHOD_MINIMIZE, schedule = SCHEDULE_ACTIVE, placement = PLACEMENT_CYCLIC;
  int simd = ISA_AUTO;
  const bool ok = setting_choice(setting_member(map, "method"), METHOD_NAMES, &method) &&
                  setting_choice(setting_member(map, "schedule"), SCHEDULE_NAMES, &schedule) &&
                  setting_choice(setting_member(map, "placement"), PLACEMENT_NAMES, &placement) &&
                  setting_choice(setting_member(map, "simd"), isas, &simd);
  solver->method = (Method)method;
  solver->schedule = (Schedule)schedule;
  solver->placement = (Placement)placement;
  solver->simd = (Isa)simd;
  return ok;
}

/* Refuses a setting that is there, unless it `applies`. */
static bool method_takes(Method method, Setting setting, bool applies, const char *whose) {
  return !setting.node || applies ||
         setting_fail(setting, "the method '%s' takes no '%s'; it is for %s", METHOD_NAMES[method],
                      setting.name, whose);
}

static bool minimiser_read(Setting map, SolverSettings *solver) {
  const Setting tolerance = setting_member(map, "tolerance");
  const Setting iterations = setting_member(map, "max_iterations");
  const Method method = solver->method;
  return method_takes(method, tolerance, method == METHOD_MINIMIZE, "'minimize'") &&
         method_takes(method, iterations, method == METHOD_MINIMIZE, "'minimize'") &&
         setting_number(tolerance, &TOLERANCE, &solver->tolerance) &&
         setting_integer(iterations, 1, MAX_ITERATIONS, &solver->max_iterations);
}

static bool projection_read(Setting map, SolverSettings *solver) {
  static const char WHOSE[] = "'xpbd' and the other position-based methods";
  const Setting iterations = setting_member(map, "iterations"),
                substeps = setting_member(map, "substeps");
  const Setting long_range = setting_member(map, "long_range"),
                radius = setting_member(map, "spectral_radius");
  const Method method = solver->method;
  return method_takes(method, iterations, method_projects(method), WHOSE) &&
         method_takes(method, substeps, method_projects(method), WHOSE) &&
         method_takes(method, long_range, method_projects(method), WHOSE) &&
         method_takes(method, radius, method == METHOD_XPBD_CHEBYSHEV, "'xpbd-chebyshev'") &&
         setting_integer(iterations, 1, MAX_ITERATIONS, &solver->iterations) &&
         setting_integer(substeps, 1, MAX_ITERATIONS, &solver->substeps) &&
         setting_flag(long_range, &solver->long_range) &&
         (setting_says(radius, "auto") ||
          setting_number(radius, &RADIUS, &solver->spectral_radius));
}

static bool chunk_read(Setting chunk, SolverSettings *solver) {
  if (chunk.node && solver->schedule != SCHEDULE_DYNAMIC) {
    return setting_fail(chunk, "the schedule '%s' takes no chunk; only 'dynamic' does",
                        SCHEDULE_NAMES[solver->schedule]);
  }
  return setting_integer(chunk, 1, MAX_CHUNK, &solver->chunk);
}

bool solver_settings_read(Setting map, SolverSettings *solver) {
  static Names KEYS = {"method",         "schedule",   "chunk",    "placement",
                       "simd",           "block",      "max_step", "tolerance",
                       "max_iterations", "iterations", "substeps", "spectral_radius",
                       "long_range",     NULL};
  return setting_map(map, KEYS) && choices_read(map, solver) &&
         chunk_read(setting_member(map, "chunk"), solver) &&
         setting_integer(setting_member(map, "block"), MIN_BLOCK, MAX_BLOCK_SIDE, &solver->block) &&
         setting_number(setting_member(map, "max_step"), &STEP, &solver->max_step) &&
         minimiser_read(map, solver) && projection_read(map, solver);
}
