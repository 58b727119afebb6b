/* drape run: simulates a scene into an output directory. */
#include <stdio.h>

#include "base/stopwatch.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "output/recorder.h"
#include "sim/rest.h"

enum { DETAIL_SIZE = 96 };

typedef struct {
  const Options *options;
  Sim *sim;
  Recorder recorder;
  Settling settling;
  double recorded; /* the simulated time of the last frame */
  double start;    /* on the stopwatch */
  Timing timing;
} Runner;

static bool frame_record(Runner *runner, Error *error) {
  const double start = stopwatch_now();
  const bool ok = recorder_frame(&runner->recorder, error);
  runner->recorded = drape_sim_time(runner->sim);
  runner->timing.output += stopwatch_now() - start;
  return ok;
}

static void progress_update(const Runner *runner, Progress *progress) {
  const Scene *scene = runner->sim->scene;
  const Clock *clock = &runner->sim->system.clock;
  char detail[DETAIL_SIZE];
  if (scene->until_rest) {
    snprintf(detail, sizeof detail, "moving at %.2g m/s", runner->settling.speed);
  } else {
    snprintf(detail, sizeof detail, "t = %.4f s, step %.2g ms", clock->time,
             1e3 * clock->last_duration);
  }
  progress_show(progress,
                scene->until_rest ? runner->settling.progress : clock->time / scene->duration,
                detail);
}

/* A run to rest has only its first and last frames, since the time between is not real. */
static double next_frame_time(const Runner *runner) {
  const Scene *scene = runner->sim->scene;
  return scene->until_rest ? INFINITY : frame_time(scene, runner->recorder.frames);
}

static RunStatus simulate(Runner *runner, Progress *progress, Error *error) {
  const Scene *scene = runner->sim->scene;
  System *system = &runner->sim->system;
  if (!frame_record(runner, error)) {
    return RUN_FAILED;
  }
  while (scene->until_rest ? !runner->settling.at_rest : system->clock.time < scene->duration) {
    if (signals_came()) {
      return RUN_INTERRUPTED;
    }
    const double until = next_frame_time(runner), start = stopwatch_now();
    const bool ok = scene->until_rest ? settling_step(&runner->settling, until, error)
                                      : sim_step(runner->sim, until, 0, error);
    runner->timing.simulate += stopwatch_now() - start;
    if (!ok || (system->clock.time >= until && !frame_record(runner, error))) {
      return RUN_FAILED;
    }
    if (progress_is_due(progress)) {
      progress_update(runner, progress);
    }
  }
  return scene->until_rest ? RUN_AT_REST : RUN_FINISHED;
}

static bool pictures_draw(Runner *runner, Error *error) {
  Recorder *recorder = &runner->recorder;
  Progress progress = progress_begin("drawing", runner->options->quiet);
  bool ok = true;
  while (ok && recorder->drawn < recorder->pictures) {
    ok = recorder_draw(recorder, error);
    if (progress_is_due(&progress)) {
      char detail[DETAIL_SIZE];
      snprintf(detail, sizeof detail, "frame %zu of %zu", recorder->drawn, recorder->pictures);
      progress_show(&progress, (double)recorder->drawn / (double)recorder->pictures, detail);
    }
  }
  progress_end(&progress);
  return ok;
}

/* Writes all that can be written, whatever became of the run. The first failure is the one kept. */
static RunStatus conclude(Runner *runner, RunStatus status, Error *error) {
  const double start = stopwatch_now();
  Recorder *recorder = &runner->recorder;
  Error later;
  grid_discard_work(&runner->sim->system.grid);
  const bool is_recorded = runner->recorded == drape_sim_time(runner->sim);
  const bool written = (is_recorded || recorder_frame(recorder, &later)) &&
                       recorder_final(recorder, &later) && pictures_draw(runner, &later) &&
                       recorder_publish(recorder, &later);
  if (!written && status != RUN_FAILED) {
    status = RUN_FAILED;
    *error = later;
  }
  runner->timing.output += stopwatch_now() - start;
  runner->timing.total = stopwatch_now() - runner->start;
  if (!recorder_report(recorder, status, status == RUN_FAILED ? error : NULL, &runner->timing,
                       &later) &&
      status != RUN_FAILED) {
    status = RUN_FAILED;
    *error = later;
  }
  return status;
}

static bool runner_go(Runner *runner, Error *error) {
  const Options *options = runner->options;
  const Sim *sim = runner->sim;
  runner->timing.setup = stopwatch_now() - runner->start;
  signals_catch();
  Progress progress =
      progress_begin(sim->scene->until_rest ? "settling" : "simulating", options->quiet);
  RunStatus status = simulate(runner, &progress, error);
  progress_end(&progress);
  status = conclude(runner, status, error);
  if (status == RUN_INTERRUPTED) {
    return error_fail(error, "interrupted at %.6g s; the results so far are in %s",
                      drape_sim_time(sim), options->folder);
  }
  if (status != RUN_FAILED && !options->quiet) {
    fprintf(stderr, "%s after %.3g s: %zu particles, %d thread%s, %s; results in %s\n",
            status == RUN_AT_REST ? "at rest" : "finished", runner->timing.total,
            sim->particle_count, sim->system.team.threads, sim->system.team.threads == 1 ? "" : "s",
            isa_name(sim->system.settings.simd), options->folder);
  }
  return status != RUN_FAILED;
}

bool command_run(const Scene *scene, const Options *options, Error *error) {
  Runner runner = {.options = options, .start = stopwatch_now()};
  runner.sim = drape_sim_create(scene, options->threads, error);
  const bool ok = runner.sim &&
                  (!scene->until_rest || settling_begin(&runner.settling, runner.sim, error)) &&
                  recorder_open(&runner.recorder, runner.sim, options->folder, error) &&
                  runner_go(&runner, error);
  recorder_close(&runner.recorder);
  drape_sim_destroy(runner.sim);
  return ok;
}
