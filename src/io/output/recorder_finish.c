/* What is made of a run's frames when it has ended: pictures, animations, the series and reports.
 */
#include <stdlib.h>

#include "io/export/animation.h"
#include "io/export/vtk.h"
#include "io/output/recorder.h"
#include "io/report/page.h"

bool recorder_draw(Recorder *recorder, Error *error) {
  const Film film = recorder_film(recorder);
  return film_draw(&film, recorder->first_picture + recorder->drawn++, error);
}

/* The same vertices and triangles, whatever the mesh has adapted to. */
static bool reference_capture(Surface *surface, const Sim *sim, Error *error) {
  if (!sim->scene->adapt.enabled) {
    return surface_capture(surface, sim, error);
  }
  Scene uniform = *sim->scene;
  uniform.adapt.enabled = uniform.self_collision.enabled = false;
  Sim *twin = sim_create(&uniform, 1, SIM_BLANK, error);
  const bool ok = twin && surface_capture(surface, twin, error);
  drape_sim_destroy(twin);
  return ok;
}

static bool glb_write(const Recorder *recorder, const Scenery *scenery, Error *error) {
  FrameList frames = {0};
  Surface reference = {0};
  const bool ok = product_list(recorder->folder, PRODUCT_FRAME_STORED, recorder->manifest.frames,
                               &frames, error) &&
                  (frames.count == 0 ||
                   (reference_capture(&reference, recorder->sim, error) &&
                    animation_write(recorder->folder, &frames, &reference, scenery, error)));
  surface_free(&reference);
  free(frames.items);
  return ok;
}

bool recorder_publish(const Recorder *recorder, Error *error) {
  const Film film = recorder_film(recorder);
  return film_animate(&film, error) &&
         (!recorder->manifest.has[PRODUCT_GLB] || glb_write(recorder, &film.scenery, error));
}

/* A run over several ranks that was cut short has gaps, so frames are known by their times. */
static Moment *moments_list(const Recorder *recorder) {
  const Scene *scene = recorder->sim->scene;
  const size_t count = json_array_size(recorder->report.frames);
  Moment *moments = calloc(count + 1, sizeof *moments);
  for (size_t k = 0, frame = 0; moments && k < count; k++, frame++) {
    const json_t *record = json_array_get(recorder->report.frames, k);
    const double time = json_number_value(json_object_get(record, "time"));
    const size_t due = scene->until_rest ? 0 : frame_due(scene, time);
    frame = due > frame ? due : frame;
    moments[k] = (Moment){frame, time};
  }
  return moments;
}

static bool guides_write(const Recorder *recorder, json_t *report, Error *error) {
  const Manifest *manifest = &recorder->manifest;
  const bool has_frames = output_draws_frames(&recorder->sim->scene->output);
  Moment *moments = moments_list(recorder);
  const Page page = {recorder->sim, report, moments, manifest->frames,
                     has_frames ? film_pictures(manifest) : PRODUCT_FINAL_PNG};
  const size_t count = json_array_size(recorder->report.frames);
  const bool ok =
      moments ? (!manifest->has[PRODUCT_SERIES] ||
                 vtk_write_series(recorder->folder, moments, count, error)) &&
                    (!manifest->has[PRODUCT_PAGE] || page_write(recorder->folder, &page, error))
              : error_memory(error);
  free(moments);
  return ok;
}

/* report.json comes last, so that its status holds for every other file. */
bool recorder_report(const Recorder *recorder, RunStatus status, const Error *failure,
                     const Timing *timing, Error *error) {
  const Path path = product_path(recorder->folder, PRODUCT_REPORT, 0);
  const Film film = recorder_film(recorder);
  json_t *root = report_json(&recorder->report, recorder->sim, status, failure, timing);
  const bool guided = root && guides_write(recorder, root, error);
  film_tidy(&film);
  if (root && !guided && !failure) {
    json_decref(root);
    root = report_json(&recorder->report, recorder->sim, RUN_FAILED, error, timing);
  }
  const bool written = json_file_write(path.text, root, REPORT_DIGITS, error);
  json_decref(root);
  return guided && written;
}
