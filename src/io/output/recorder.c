#include "io/output/recorder.h"

#include <unistd.h>

#include "base/file.h"
#include "io/export/forces_csv.h"
#include "io/export/gltf_animation.h"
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
                       .has = {[OUTPUT_REPORT_JSON] = true,
                               [OUTPUT_REPORT_HTML] = has_page,
                               [OUTPUT_PVD] = output->frame_vtk,
                               [OUTPUT_GLB] = output->glb,
                               [OUTPUT_FORCES] = output->forces,
                               [OUTPUT_FINAL_SURFACE] = true,
                               [OUTPUT_FRAME_OBJ] = output->frame_obj,
                               [OUTPUT_FRAME_VTK] = output->frame_vtk,
                               [OUTPUT_FRAME_SURFACE] = stores,
                               [OUTPUT_STORED_SCENE] = true,
                               [OUTPUT_FINAL_OBJ] = true}};
  manifest_add_pictures(&manifest, output);
  return manifest;
}

bool recorder_check(const Sim *sim, Error *error) {
  const StoredScene stored_scene = stored_scene_of(sim->model.scene);
  return !sim->model.scene->output.glb ||
         gltf_animation_check(&stored_scene, sim->model.particle_count,
                              manifest_of(sim->model.scene).frames, error);
}

bool recorder_join(Recorder *recorder, Sim *sim, const char *folder, Error *error) {
  *recorder = (Recorder){.sim = sim,
                         .folder = folder,
                         .manifest = manifest_of(sim->model.scene),
                         .framing = framing_empty()};
  return recorder_check(sim, error) && folder_prepare(folder, error) &&
         report_begin(&recorder->report, error);
}

bool recorder_claim(Recorder *recorder, size_t kept_frames, Error *error) {
  const Path path = output_file_path(recorder->folder, OUTPUT_STORED_SCENE, 0);
  const StoredScene stored_scene = stored_scene_of(recorder->sim->model.scene);
  const bool is_free = manifest_lock(recorder->folder, &recorder->lock, error);
  recorder->locked = recorder->lock >= 0;
  return is_free && manifest_claim(&recorder->manifest, recorder->folder, kept_frames, error) &&
         stored_scene_write(path.text, &stored_scene, error);
}

void recorder_close(Recorder *recorder) {
  if (recorder->locked) {
    close(recorder->lock);
  }
  report_free(&recorder->report);
}

void recorder_skip_to(Recorder *recorder, size_t frame) {
  recorder->frames = frame;
  recorder->report.counts = recorder->sim->state.counts;
}

/* Writes one file of a surface, if the run is to have it. */
static bool output_file_write(const Recorder *recorder, OutputFile output_file,
                              const Surface *surface, Error *error) {
  if (!recorder->manifest.has[output_file]) {
    return true;
  }
  const Path path = output_file_path(recorder->folder, output_file, recorder->frames);
  const View *view = &recorder->sim->model.scene->output.view;
  switch (output_file) {
  case OUTPUT_FRAME_SURFACE:
  case OUTPUT_FINAL_SURFACE:
    return stored_surface_write(path.text, surface, view->colouring == COLOUR_BY_THREAD, error);
  case OUTPUT_FRAME_VTK:
    return vtk_write(path.text, surface, error);
  case OUTPUT_FORCES:
    return forces_csv_write(path.text, surface, error);
  default:
    return obj_write(path.text, surface, error);
  }
}

static bool frame_files(Recorder *recorder, const Surface *surface, Error *error) {
  const Scene *scene = recorder->sim->model.scene;
  if (!output_file_write(recorder, OUTPUT_FRAME_OBJ, surface, error) ||
      !output_file_write(recorder, OUTPUT_FRAME_VTK, surface, error) ||
      !output_file_write(recorder, OUTPUT_FRAME_SURFACE, surface, error)) {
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
  Surface surface;
  const bool ok = surface_capture(&surface, recorder->sim, error) &&
                  report_add_frame(&recorder->report, recorder->sim, &surface, error) &&
                  frame_files(recorder, &surface, error);
  surface_free(&surface);
  recorder->frames++;
  return ok;
}

FrameRenderer recorder_renderer(const Recorder *recorder) {
  return (FrameRenderer){.source = recorder->folder,
                         .target = recorder->folder,
                         .manifest = &recorder->manifest,
                         .stored_scene = stored_scene_of(recorder->sim->model.scene),
                         .framing = &recorder->framing,
                         .threads = recorder->sim->team.max_threads};
}

bool recorder_final(const Recorder *recorder, Error *error) {
  const FrameRenderer renderer = recorder_renderer(recorder);
  Surface surface;
  const bool ok = surface_capture(&surface, recorder->sim, error) &&
                  output_file_write(recorder, OUTPUT_FINAL_OBJ, &surface, error) &&
                  output_file_write(recorder, OUTPUT_FINAL_SURFACE, &surface, error) &&
                  output_file_write(recorder, OUTPUT_FORCES, &surface, error) &&
                  renderer_draw_final(&renderer, &surface, error);
  surface_free(&surface);
  return ok;
}
