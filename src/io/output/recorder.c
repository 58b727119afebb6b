#include "io/output/recorder.h"

#include <unistd.h>

#include "base/file.h"
#include "io/export/animation.h"
#include "io/export/forces.h"
#include "io/export/obj.h"
#include "io/export/vtk.h"

size_t frame_due(const Scene *scene, double time) {
  const double ROUNDING = 1e-6; /* of a frame */
  return (size_t)fmax(ceil(time * scene->fps - ROUNDING), time > 0);
}

size_t frame_last(const Scene *scene) {
  return frame_due(scene, scene->duration);
}

double frame_time(const Scene *scene, size_t frame) {
  return frame < frame_last(scene) ? (double)frame / scene->fps : scene->duration;
}

static Manifest manifest_of(const Scene *scene) {
  const OutputSettings *output = &scene->output;
  const bool stores = output_draws_frames(output) || output->glb || output->frame_store;
  const bool has_page =
      output->page == PAGE_FULL || (output->page == PAGE_BRIEF && output->picture);
  Manifest manifest = {.frames = scene->until_rest ? 2 : frame_last(scene) + 1,
                       .has = {[PRODUCT_REPORT] = true,
                               [PRODUCT_PAGE] = has_page,
                               [PRODUCT_SERIES] = output->frame_vtk,
                               [PRODUCT_GLB] = output->glb,
                               [PRODUCT_FORCES] = output->forces,
                               [PRODUCT_FINAL_STORED] = true,
                               [PRODUCT_FRAME_OBJ] = output->frame_obj,
                               [PRODUCT_FRAME_VTK] = output->frame_vtk,
                               [PRODUCT_FRAME_STORED] = stores,
                               [PRODUCT_SCENERY] = true,
                               [PRODUCT_FINAL_OBJ] = true}};
  film_plan(&manifest, output);
  return manifest;
}

bool recorder_check(const Sim *sim, Error *error) {
  const Scenery scenery = scenery_of(sim->scene);
  return !sim->scene->output.glb ||
         animation_check(&scenery, sim->particle_count, manifest_of(sim->scene).frames, error);
}

bool recorder_join(Recorder *recorder, const Sim *sim, const char *folder, Error *error) {
  *recorder = (Recorder){.sim = sim,
                         .folder = folder,
                         .manifest = manifest_of(sim->scene),
                         .framing = framing_empty()};
  return recorder_check(sim, error) && folder_prepare(folder, error) &&
         report_begin(&recorder->report, error);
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
  case PRODUCT_FRAME_VTK:
    return vtk_write(path.text, surface, error);
  case PRODUCT_FORCES:
    return forces_write(path.text, surface, error);
  default:
    return obj_write(path.text, surface, error);
  }
}

static bool frame_files(Recorder *recorder, const Surface *surface, Error *error) {
  const Scene *scene = recorder->sim->scene;
  if (!product_write(recorder, PRODUCT_FRAME_OBJ, surface, error) ||
      !product_write(recorder, PRODUCT_FRAME_VTK, surface, error) ||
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
  if (ok && (has[PRODUCT_FRAME_OBJ] || has[PRODUCT_FRAME_VTK] || has[PRODUCT_FRAME_STORED])) {
    Surface surface;
    ok = surface_capture(&surface, recorder->sim, error) && frame_files(recorder, &surface, error);
    surface_free(&surface);
  }
  recorder->frames++;
  return ok;
}

Film recorder_film(const Recorder *recorder) {
  return (Film){.source = recorder->folder,
                .target = recorder->folder,
                .manifest = &recorder->manifest,
                .scenery = scenery_of(recorder->sim->scene),
                .framing = &recorder->framing,
                .threads = recorder->sim->system.team.threads};
}

bool recorder_final(const Recorder *recorder, Error *error) {
  const Film film = recorder_film(recorder);
  Surface surface;
  const bool ok = surface_capture(&surface, recorder->sim, error) &&
                  product_write(recorder, PRODUCT_FINAL_OBJ, &surface, error) &&
                  product_write(recorder, PRODUCT_FINAL_STORED, &surface, error) &&
                  product_write(recorder, PRODUCT_FORCES, &surface, error) &&
                  film_draw_final(&film, &surface, error);
  surface_free(&surface);
  return ok;
}
