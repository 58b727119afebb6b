#include "output/recorder.h"

#include <unistd.h>

#include "base/file.h"
#include "output/forces.h"
#include "output/obj.h"
#include "output/picture.h"
#include "output/store.h"

size_t frame_last(const Scene *scene) {
  const double ROUNDING = 1e-6; /* of a frame */
  return (size_t)fmax(ceil(scene->duration * scene->fps - ROUNDING), scene->duration > 0);
}

double frame_time(const Scene *scene, size_t frame) {
  return frame < frame_last(scene) ? (double)frame / scene->fps : scene->duration;
}

static Manifest manifest_of(const Scene *scene) {
  const OutputSettings *output = &scene->output;
  return (Manifest){.frames = scene->until_rest ? 2 : frame_last(scene) + 1,
                    .has = {[PRODUCT_REPORT] = true,
                            [PRODUCT_FINAL_PNG] = output->picture,
                            [PRODUCT_FORCES] = output->forces,
                            [PRODUCT_FINAL_STORED] = true,
                            [PRODUCT_FRAME_OBJ] = output->frame_obj,
                            [PRODUCT_FRAME_PNG] = output->frame_png,
                            [PRODUCT_FRAME_STORED] = output_draws_frames(output),
                            [PRODUCT_SCENERY] = true,
                            [PRODUCT_FINAL_OBJ] = true,
                            [PRODUCT_MANIFEST] = true}};
}

bool recorder_join(Recorder *recorder, const Sim *sim, const char *folder, Error *error) {
  *recorder = (Recorder){.sim = sim,
                         .folder = folder,
                         .manifest = manifest_of(sim->scene),
                         .framing = framing_empty()};
  return folder_prepare(folder, error) && report_begin(&recorder->report, error);
}

bool recorder_claim(Recorder *recorder, size_t kept_frames, Error *error) {
  const Path path = product_path(recorder->folder, PRODUCT_SCENERY, 0);
  const Scenery scenery = scenery_of(recorder->sim->scene);
  const bool is_free = manifest_lock(recorder->folder, &recorder->lock, error);
  recorder->locked = recorder->lock >= 0;
  return is_free && manifest_claim(&recorder->manifest, recorder->folder, kept_frames, error) &&
         store_scenery(path.text, &scenery, error);
}

bool recorder_open(Recorder *recorder, const Sim *sim, const char *folder, Error *error) {
  return recorder_join(recorder, sim, folder, error) && recorder_claim(recorder, 0, error);
}

void recorder_close(Recorder *recorder) {
  if (recorder->locked) {
    close(recorder->lock);
  }
  report_free(&recorder->report);
}

void recorder_skip_to(Recorder *recorder, size_t frame) {
  recorder->frames = frame;
  recorder->report.effort = recorder->sim->system.effort;
}

/* Writes one product of a surface, if the run is to have it. */
static bool product_write(const Recorder *recorder, Product product, const Surface *surface,
                          Error *error) {
  if (!recorder->manifest.has[product]) {
    return true;
  }
  const Path path = product_path(recorder->folder, product, recorder->frames);
  const View *view = &recorder->sim->scene->output.view;
  switch (product) {
  case PRODUCT_FRAME_STORED:
  case PRODUCT_FINAL_STORED:
    return store_surface(path.text, surface, view->colouring == COLOUR_BY_THREAD, error);
  case PRODUCT_FORCES:
    return forces_write(path.text, surface, error);
  default:
    return obj_write(path.text, surface, error);
  }
}

static bool frame_files(Recorder *recorder, const Surface *surface, Error *error) {
  const Scene *scene = recorder->sim->scene;
  if (!product_write(recorder, PRODUCT_FRAME_OBJ, surface, error) ||
      !product_write(recorder, PRODUCT_FRAME_STORED, surface, error)) {
    return false;
  }
  if (output_draws_frames(&scene->output)) {
    framing_include(&recorder->framing, surface, scene->obstacles, scene->obstacle_count,
                    scene->output.view.colouring);
    recorder->first_picture = recorder->pictures++ > 0 ? recorder->first_picture : recorder->frames;
  }
  return true;
}

bool recorder_frame(Recorder *recorder, Error *error) {
  const bool *has = recorder->manifest.has;
  bool ok = report_add_frame(&recorder->report, recorder->sim, error);
  if (ok && (has[PRODUCT_FRAME_OBJ] || has[PRODUCT_FRAME_STORED])) {
    Surface surface;
    ok = surface_capture(&surface, recorder->sim, error) && frame_files(recorder, &surface, error);
    surface_free(&surface);
  }
  recorder->frames++;
  return ok;
}

static bool draw(const Recorder *recorder, const Path *path, const Surface *surface,
                 const Framing *framing, Error *error) {
  const Scene *scene = recorder->sim->scene;
  const Shot shot = {surface,
                     scene->obstacles,
                     scene->obstacle_count,
                     &scene->output.view,
                     framing,
                     recorder->sim->system.team.threads};
  return picture_write(path->text, &shot, error);
}

bool recorder_final(const Recorder *recorder, Error *error) {
  const Path picture = product_path(recorder->folder, PRODUCT_FINAL_PNG, 0);
  Surface surface;
  const bool ok = surface_capture(&surface, recorder->sim, error) &&
                  product_write(recorder, PRODUCT_FINAL_OBJ, &surface, error) &&
                  product_write(recorder, PRODUCT_FINAL_STORED, &surface, error) &&
                  product_write(recorder, PRODUCT_FORCES, &surface, error) &&
                  (!recorder->manifest.has[PRODUCT_FINAL_PNG] ||
                   draw(recorder, &picture, &surface, NULL, error));
  surface_free(&surface);
  return ok;
}

bool recorder_draw(Recorder *recorder, Error *error) {
  const size_t frame = recorder->first_picture + recorder->drawn++;
  const Path stored = product_path(recorder->folder, PRODUCT_FRAME_STORED, frame);
  const Path picture = product_path(recorder->folder, PRODUCT_FRAME_PNG, frame);
  Surface surface;
  const bool ok = store_load_surface(stored.text, &surface, error) &&
                  draw(recorder, &picture, &surface, &recorder->framing, error);
  surface_free(&surface);
  return ok;
}

bool recorder_publish(const Recorder *recorder, Error *error) {
  (void)recorder;
  (void)error;
  return true;
}

bool recorder_report(const Recorder *recorder, RunStatus status, const Error *failure,
                     const Timing *timing, Error *error) {
  const Path path = product_path(recorder->folder, PRODUCT_REPORT, 0);
  return report_write(&recorder->report, path.text, recorder->sim, status, failure, timing, error);
}
