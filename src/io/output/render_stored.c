#include "io/output/render_stored.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "io/export/video.h"
#include "io/scene/scene.h"

typedef struct {
  FrameRenderer renderer;
  Manifest manifest;
  Framing framing;
  Surface final;
  FrameList frames; /* to be drawn, each with renderer_draw_frame */
  bool has_threads;
  int lock;
} Render;

static bool store_check(const char *run, Error *error) {
  if (output_file_exists(run, OUTPUT_FINAL_SURFACE, 0)) {
    return true;
  }
  const char *cause = output_file_exists(run, OUTPUT_STORED_SCENE, 0) ? "this run has not ended"
                      : output_file_exists(run, OUTPUT_REPORT_JSON, 0)
                          ? "this run has no store, so it must be run again to be drawn"
                          : "this is not the folder of a run";
  return error_input(error, NULL, "%s: %s: there is no %s", run, cause,
                     output_file_name(OUTPUT_FINAL_SURFACE));
}

/* The settings start as those that the run drew with, as far as a manifest tells. */
static bool settings_read(Render *render, const Manifest *run, const char *const *overrides,
                          OutputSettings *output, Error *error) {
  const Surface *final = &render->final;
  render->has_threads = render->renderer.stored_scene.view.colouring == COLOUR_BY_THREAD;
  Scene scene = {.cloths = calloc(final->sheet_count, sizeof(Cloth)),
                 .cloth_count = final->sheet_count,
                 .output = {.frame_png = run->has[OUTPUT_FRAME_PNG] && run->frames < SIZE_MAX,
                            .apng = run->has[OUTPUT_APNG] && run->frames < SIZE_MAX,
                            .mp4 = run->has[OUTPUT_MP4],
                            .gif = run->has[OUTPUT_GIF],
                            .picture = true,
                            .view = render->renderer.stored_scene.view}};
  for (size_t c = 0; scene.cloths && c < scene.cloth_count; c++) {
    snprintf(scene.cloths[c].name, sizeof scene.cloths[c].name, "%s", final->sheets[c].name);
  }
  const bool ok =
      scene.cloths ? scene_change_output(&scene, overrides, error) : error_memory(error);
  free(scene.cloths);
  *output = scene.output;
  render->renderer.stored_scene.view = output->view;
  return ok;
}

static bool settings_check(const Render *render, const OutputSettings *output, Error *error) {
  if (output->frame_obj || output->frame_vtk || output->frame_store || output->forces ||
      output_resamples(output) || output->page == PAGE_FULL) {
    return error_input(
        error, NULL,
        "render draws only pictures: 'picture', 'frames: png' and 'animation: apng', mp4 or gif");
  }
  if (output->view.colouring == COLOUR_BY_PRESSURE && !render->renderer.stored_scene.has_loads) {
    return error_input(error, NULL, "%s: this run is of a release that kept no pressures",
                       render->renderer.source);
  }
  if (output->view.colouring == COLOUR_BY_THREAD && !render->has_threads) {
    return error_input(error, NULL, "%s: threads are kept only by a run that is coloured by thread",
                       render->renderer.source);
  }
  return true;
}

/* All the frames share one camera and one legend. */
static bool frames_scan(Render *render, const Manifest *run, Error *error) {
  const FrameRenderer *renderer = &render->renderer;
  bool ok =
      !run->has[OUTPUT_FRAME_SURFACE] ||
      output_file_list(renderer->source, OUTPUT_FRAME_SURFACE, run->frames, &render->frames, error);
  if (ok && render->frames.count == 0) {
    return error_input(error, NULL,
                       "%s: this run kept no frames; run it with --set output.frames=store",
                       renderer->source);
  }
  for (size_t k = 0; ok && k < render->frames.count; k++) {
    const Path path =
        output_file_path(renderer->source, OUTPUT_FRAME_SURFACE, render->frames.items[k]);
    Surface surface;
    ok = stored_surface_read(path.text, &surface, error) &&
         renderer_measure(renderer, &surface, error);
    framing_include(&render->framing, &surface, renderer->stored_scene.obstacles,
                    renderer->stored_scene.obstacle_count, renderer->stored_scene.view.colouring);
    surface_free(&surface);
    render->manifest.frames = render->frames.items[k] + 1;
  }
  return ok;
}

static bool target_claim(Render *render, Error *error) {
  const char *target = render->renderer.target;
  Manifest earlier;
  if (!manifest_read(&earlier, target, error)) {
    return false;
  }
  if (earlier.has[OUTPUT_FINAL_OBJ] && (output_file_exists(target, OUTPUT_FINAL_OBJ, 0) ||
                                        output_file_exists(target, OUTPUT_STORED_SCENE, 0))) {
    return error_input(error, NULL, "%s: this folder holds a run; choose another with -o", target);
  }
  return folder_prepare(target, error) && manifest_lock(target, &render->lock, error) &&
         manifest_claim(&render->manifest, target, 0, error);
}

static bool render_open(Render *render, const char *const *overrides, Error *error) {
  const char *run = render->renderer.source;
  const Path stored_scene = output_file_path(run, OUTPUT_STORED_SCENE, 0);
  const Path final = output_file_path(run, OUTPUT_FINAL_SURFACE, 0);
  Manifest stored;
  OutputSettings output;
  if (!store_check(run, error) || !manifest_read(&stored, run, error) ||
      !stored_scene_read(stored_scene.text, &render->renderer.stored_scene, error) ||
      !stored_surface_read(final.text, &render->final, error) ||
      !settings_read(render, &stored, overrides, &output, error) ||
      !settings_check(render, &output, error)) {
    return false;
  }
  manifest_add_pictures(&render->manifest, &output);
  return video_check(&render->manifest, error) &&
         renderer_measure(&render->renderer, &render->final, error) &&
         (!output_draws_frames(&output) || frames_scan(render, &stored, error)) &&
         target_claim(render, error);
}

static bool render_draw(const Render *render, Progress *progress, StopRequest *stopped,
                        Error *error) {
  const size_t count = render->frames.count;
  bool ok = true;
  for (size_t k = 1; ok && k <= count; k++) {
    ok = (!stopped() || error_fail(error, "interrupted after %zu of %zu pictures", k - 1, count)) &&
         renderer_draw_frame(&render->renderer, render->frames.items[k - 1], error);
    progress_update(progress, (double)k / (double)count, "frame %zu of %zu", k, count);
  }
  ok = ok && renderer_draw_final(&render->renderer, &render->final, error) &&
       renderer_join_pictures(&render->renderer, error);
  renderer_remove_temporary(&render->renderer);
  return ok;
}

bool stored_run_render(const char *run, const char *target, const char *const *overrides,
                       int threads, Progress *progress, StopRequest *stopped, Error *error) {
  Render render = {
      .renderer = {run, target, &render.manifest, .framing = &render.framing, .threads = threads},
      .framing = framing_empty(),
      .lock = -1};
  const bool ok =
      render_open(&render, overrides, error) && render_draw(&render, progress, stopped, error);
  if (render.lock >= 0) {
    close(render.lock);
  }
  stored_scene_free(&render.renderer.stored_scene);
  surface_free(&render.final);
  free(render.frames.items);
  return ok;
}
