#include "grid/block.h"
#include "scene/read.h"

enum { MIN_BLOCK = 8, MAX_ITERATIONS = 1000000, MAX_CHUNK = 1000000 };

static const Quantity STEP = {"a time", "s", {1e-9, 1e3}};
static const Quantity TOLERANCE = {"an acceleration", "m/s2", {1e-9, 1e4}};

static Names METHODS = {[METHOD_MINIMIZE] = "minimize", [METHOD_EXPLICIT] = "explicit", NULL};
static Names ISAS = {[ISA_AUTO] = "auto",
                     [ISA_BASELINE] = "baseline",
                     [ISA_AVX2] = "avx2",
                     [ISA_AVX512] = "avx512",
                     NULL};

static bool choices_read(Setting map, SolverSettings *solver) {
  int method = METHOD_MINIMIZE, schedule = SCHEDULE_ACTIVE, placement = PLACEMENT_CYCLIC;
  int simd = ISA_AUTO;
  const bool ok = setting_choice(setting_member(map, "method"), METHODS, &method) &&
                  setting_choice(setting_member(map, "schedule"), SCHEDULE_NAMES, &schedule) &&
                  setting_choice(setting_member(map, "placement"), PLACEMENT_NAMES, &placement) &&
                  setting_choice(setting_member(map, "simd"), ISAS, &simd);
  solver->method = (Method)method;
  solver->schedule = (Schedule)schedule;
  solver->placement = (Placement)placement;
  solver->simd = (Isa)simd;
  return ok;
}

static bool method_takes(Method method, Setting setting) {
  return !setting.node || method == METHOD_MINIMIZE ||
         setting_fail(setting, "the method '%s' does not iterate, and takes no '%s'",
                      METHODS[method], setting.name);
}

static bool chunk_read(Setting chunk, SolverSettings *solver) {
  if (chunk.node && solver->schedule != SCHEDULE_DYNAMIC) {
    return setting_fail(chunk, "the schedule '%s' takes no chunk; only 'dynamic' does",
                        SCHEDULE_NAMES[solver->schedule]);
  }
  return setting_integer(chunk, 1, MAX_CHUNK, &solver->chunk);
}

bool solver_settings_read(Setting map, SolverSettings *solver) {
  static Names KEYS = {"method", "schedule", "chunk",     "placement",      "simd",
                       "block",  "max_step", "tolerance", "max_iterations", NULL};
  const Setting tolerance = setting_member(map, "tolerance");
  const Setting iterations = setting_member(map, "max_iterations");
  return setting_map(map, KEYS) && choices_read(map, solver) &&
         chunk_read(setting_member(map, "chunk"), solver) &&
         setting_integer(setting_member(map, "block"), MIN_BLOCK, MAX_BLOCK_SIDE, &solver->block) &&
         setting_number(setting_member(map, "max_step"), &STEP, &solver->max_step) &&
         method_takes(solver->method, tolerance) && method_takes(solver->method, iterations) &&
         setting_number(tolerance, &TOLERANCE, &solver->tolerance) &&
         setting_integer(iterations, 1, MAX_ITERATIONS, &solver->max_iterations);
}
