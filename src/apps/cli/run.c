/* drape run: simulates a scene into an output directory. */
#include <stdio.h>

#include "apps/cli/commands.h"
#include "apps/cli/progress.h"
#include "apps/cli/saving.h"
#include "apps/cli/signals.h"
#include "base/stopwatch.h"
#include "base/unit_factors.h"
#include "sim/sewing.h"

typedef struct {
  const Options *options;
  RunIdentity identity;
  Resumption resumption;
  Saver saver;
  Sim *sim;
  Recorder recorder;
  Settling settling;
  double recorded; /* the simulated time of the last frame */
  double start;    /* on the stopwatch, less the time before the checkpoint */
  Timing timing;
} Runner;

static bool frame_record(Runner *runner, Error *error) {
  const double start = stopwatch_now();
  const bool ok = recorder_frame(&runner->recorder, error);
  runner->recorded = drape_sim_time(runner->sim);
  runner->timing.output += stopwatch_now() - start;
  return ok;
}

static bool runner_keep(Runner *runner, const Section *root, Error *error) {
  if (!recording_serialize(runner->sim, &runner->recorder, &runner->timing, root, error)) {
    return false;
  }
  section_double(root, "recorded", &runner->recorded, STORED_TIMES);
  if (runner->sim->model.scene->until_rest) {
    const Section section = section_open(root, "settling");
    settling_serialize(&runner->settling, &section);
    section_close(&section);
  }
  return section_is_sound(root, error);
}

/* A run goes on without a checkpoint that cannot be written. */
static void runner_save(Runner *runner, Progress *progress) {
  const double start = stopwatch_now();
  Checkpoint checkpoint = {0};
  Error error;
  runner->timing.total = start - runner->start;
  checkpoint_begin(&checkpoint, &runner->identity, runner->sim->model.solver.simd);
  const bool ok = runner_keep(runner, &checkpoint.root, &error) &&
                  checkpoint_write(&checkpoint, runner->resumption.path.text, &error);
  checkpoint_free(&checkpoint);
  saver_note(&runner->saver, progress, &runner->resumption, ok ? NULL : &error);
  runner->timing.output += stopwatch_now() - start;
}

static double share_done(const Runner *runner) {
  const Scene *scene = runner->sim->model.scene;
  return scene->until_rest     ? runner->settling.progress
         : scene->duration > 0 ? drape_sim_time(runner->sim) / scene->duration
                               : 0;
}

static void progress_update(const Runner *runner, Progress *progress) {
  const Scene *scene = runner->sim->model.scene;
  const Clock *clock = &runner->sim->state.clock;
  const Label detail = scene->until_rest ? label_of("moving at %.2g m/s", runner->settling.speed)
                                         : label_of("t = %.4f s, step %.2g ms", clock->time,
                                                    clock->last_duration / MILLISECOND);
  progress_show(progress, share_done(runner), detail.text);
}

/* A run to rest has only its first and last frames, since the time between is not real. */
static double next_frame_time(const Runner *runner) {
  const Scene *scene = runner->sim->model.scene;
  return scene->until_rest ? INFINITY : frame_time(scene, runner->recorder.frames);
}

static RunStatus simulate(Runner *runner, Progress *progress, Error *error) {
  const Scene *scene = runner->sim->model.scene;
  Sim *sim = runner->sim;
  if (runner->recorder.frames == 0 && !frame_record(runner, error)) {
    return RUN_FAILED;
  }
  while (scene->until_rest ? !runner->settling.at_rest : sim->state.clock.time < scene->duration) {
    const bool stopping = signals_came();
    if (saver_is_due(&runner->saver) || stopping) {
      runner_save(runner, progress);
    }
    if (stopping) {
      return RUN_INTERRUPTED;
    }
    const double until = next_frame_time(runner), start = stopwatch_now();
    const bool ok = scene->until_rest ? settling_step(&runner->settling, until, error)
                                      : sim_step(runner->sim, until, error);
    runner->timing.simulate += stopwatch_now() - start;
    if (!ok || (sim->state.clock.time >= until && !frame_record(runner, error))) {
      return RUN_FAILED;
    }
    if (progress_is_due(progress)) {
      progress_update(runner, progress);
    }
  }
  /* Drawing an animation may take as long again. */
  if (runner->recorder.pictures > 1 && runner->saver.interval > 0) {
    runner_save(runner, progress);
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
      const Label detail = label_of("frame %zu of %zu", recorder->drawn, recorder->pictures);
      progress_show(&progress, (double)recorder->drawn / (double)recorder->pictures, detail.text);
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
  sim_release_workspaces(runner->sim);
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
  runner->timing.setup += stopwatch_now() - runner->start;
  runner->start -= runner->timing.total;
  runner->saver = saver_begin(options->checkpoint_interval);
  signals_catch();
  resumption_tell(&runner->resumption, options);
  Progress progress =
      progress_begin(sim->model.scene->until_rest ? "settling" : "simulating", options->quiet);
  progress.first = share_done(runner);
  RunStatus status = simulate(runner, &progress, error);
  progress_end(&progress);
  status = conclude(runner, status, error);
  if (status == RUN_INTERRUPTED) {
    return error_fail(error, "interrupted at %.6g s; the results so far are in %s%s",
                      drape_sim_time(sim), options->folder, resumption_hint(&runner->resumption));
  }
  if (status != RUN_FAILED) {
    resumption_finish(&runner->resumption);
  }
  if (status != RUN_FAILED && !options->quiet) {
    fprintf(stderr, "%s after %.3g s: %zu particles, %d thread%s, %s; results in %s\n",
            status == RUN_AT_REST ? "at rest" : "finished", runner->timing.total,
            sim->model.particle_count, sim->team.threads, sim->team.threads == 1 ? "" : "s",
            isa_name(sim->model.solver.simd), options->folder);
  }
  return status != RUN_FAILED;
}

static bool seams_sew(const Runner *runner, Error *error) {
  Sewing sewing;
  Progress progress = progress_begin("sewing", runner->options->quiet);
  bool ok = sewing_begin(&sewing, runner->sim, error);
  while (ok && !sewing.done) {
    ok = sewing_step(&sewing, error);
    if (!sewing.done && progress_is_due(&progress)) {
      const Label detail = label_of("pulling at %.2g N/m", runner->sim->controls.seam_pull);
      progress_show(&progress, sewing_progress(&sewing), detail.text);
    }
  }
  progress_end(&progress);
  return ok;
}

/* Nothing in the folder changes until the checkpoint has been found good. */
static bool runner_prepare(Runner *runner, Error *error) {
  const Options *options = runner->options;
  Resumption *resumption = &runner->resumption;
  const Checkpoint *checkpoint = &resumption->checkpoint;
  if (!resumption_open(resumption, &runner->identity, options->folder, options->resume, error)) {
    return false;
  }
  runner->sim = sim_create(&resumption->scene, options->threads,
                           resumption->resumes ? SIM_BLANK : SIM_PLACED, error);
  return runner->sim && (resumption->resumes || seams_sew(runner, error)) &&
         (!resumption->scene.until_rest || settling_begin(&runner->settling, runner->sim, error)) &&
         recorder_join(&runner->recorder, runner->sim, options->folder, error) &&
         (!resumption->resumes || runner_keep(runner, &checkpoint->root, error) ||
          checkpoint_blame(checkpoint, error)) &&
         resumption_claim(resumption, &runner->recorder, runner->recorder.frames, error);
}

bool command_run(const Scene *scene, const Options *options, Error *error) {
  Runner runner = {.options = options, .identity = {scene, "drape", ""}, .start = stopwatch_now()};
  bool ok = runner_prepare(&runner, error);
  checkpoint_free(&runner.resumption.checkpoint);
  ok = ok && runner_go(&runner, error);
  recorder_close(&runner.recorder);
  drape_sim_destroy(runner.sim);
  return ok;
}
