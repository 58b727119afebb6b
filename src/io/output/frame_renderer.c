#include "io/output/frame_renderer.h"

#include <stdlib.h>
#include <unistd.h>

#include "io/export/apng.h"
#include "io/export/video.h"
#include "io/report/page.h"
#include "render/picture/picture.h"
#include "sim/fit.h"

void manifest_add_pictures(Manifest *manifest, const OutputSettings *output) {
  manifest->has[OUTPUT_FINAL_PNG] = output->picture;
  manifest->has[OUTPUT_FRAME_PNG] = output->frame_png;
  manifest->has[OUTPUT_FRAME_TEMP_PNG] = output_draws_frames(output) && !output->frame_png;
  manifest->has[OUTPUT_APNG] = output->apng;
  manifest->has[OUTPUT_MP4] = output->mp4;
  manifest->has[OUTPUT_GIF] = output->gif;
  manifest->has[OUTPUT_MANIFEST] = true;
}

static bool manifest_joins_pictures(const Manifest *manifest) {
  return manifest->has[OUTPUT_APNG] || manifest->has[OUTPUT_MP4] || manifest->has[OUTPUT_GIF];
}

static PictureSpec picture_spec_of(const FrameRenderer *renderer, const Surface *surface) {
  const StoredScene *stored_scene = &renderer->stored_scene;
  return (PictureSpec){
      surface,           stored_scene->obstacles, stored_scene->obstacle_count, &stored_scene->view,
      renderer->framing, renderer->threads};
}

bool renderer_measure(const FrameRenderer *renderer, Surface *surface, Error *error) {
  const StoredScene *stored_scene = &renderer->stored_scene;
  return !view_shows_fit(&stored_scene->view) ||
         surface_measure_fit(surface, stored_scene->obstacles, stored_scene->obstacle_count, error);
}

bool renderer_draw_final(const FrameRenderer *renderer, const Surface *surface, Error *error) {
  const Path path = output_file_path(renderer->target, OUTPUT_FINAL_PNG, 0);
  PictureSpec spec = picture_spec_of(renderer, surface);
  spec.framing = NULL;
  return !renderer->manifest->has[OUTPUT_FINAL_PNG] || picture_write(path.text, &spec, error);
}

bool renderer_draw_frame(const FrameRenderer *renderer, size_t frame, Error *error) {
  const Manifest *manifest = renderer->manifest;
  const bool is_for_page = !manifest->has[OUTPUT_FRAME_PNG] && !manifest_joins_pictures(manifest);
  if (!manifest->has[manifest_frame_pictures(manifest)] ||
      (is_for_page && !page_shows(frame, manifest->frames))) {
    return true;
  }
  const Path stored = output_file_path(renderer->source, OUTPUT_FRAME_SURFACE, frame);
  const Path picture = output_file_path(renderer->target, manifest_frame_pictures(manifest), frame);
  const View small = page_view(&renderer->stored_scene.view);
  Surface surface;
  PictureSpec spec = picture_spec_of(renderer, &surface);
  spec.view = is_for_page ? &small : spec.view;
  const bool ok = stored_surface_read(stored.text, &surface, error) &&
                  renderer_measure(renderer, &surface, error) &&
                  picture_write(picture.text, &spec, error);
  surface_free(&surface);
  return ok;
}

bool renderer_join_pictures(const FrameRenderer *renderer, Error *error) {
  const Manifest *manifest = renderer->manifest;
  const OutputFile pictures = manifest_frame_pictures(manifest);
  const double fps = renderer->stored_scene.fps;
  FrameList frames = {0};
  bool ok = !manifest_joins_pictures(manifest) ||
            output_file_list(renderer->target, pictures, manifest->frames, &frames, error);
  for (OutputFile kind = OUTPUT_APNG; ok && frames.count > 0 && kind >= OUTPUT_MP4; kind--) {
    ok = !manifest->has[kind] ||
         (kind == OUTPUT_APNG ? apng_write(renderer->target, pictures, &frames, fps, error)
                              : video_write(renderer->target, kind, pictures, &frames, fps, error));
  }
  free(frames.items);
  return ok;
}

void renderer_remove_temporary(const FrameRenderer *renderer) {
  FrameList frames = {0};
  Error ignored;
  if (renderer->manifest->has[OUTPUT_FRAME_TEMP_PNG]) {
    output_file_list(renderer->target, OUTPUT_FRAME_TEMP_PNG, renderer->manifest->frames, &frames,
                     &ignored);
  }
  for (size_t k = 0; k < frames.count; k++) {
    const Path path = output_file_path(renderer->target, OUTPUT_FRAME_TEMP_PNG, frames.items[k]);
    unlink(path.text);
  }
  free(frames.items);
}
