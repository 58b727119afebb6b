#include "io/output/film.h"

#include <stdlib.h>
#include <unistd.h>

#include "io/export/apng.h"
#include "io/report/page.h"
#include "render/picture/picture.h"

void film_plan(Manifest *manifest, const OutputSettings *output) {
  manifest->has[OUTPUT_FINAL_PNG] = output->picture;
  manifest->has[OUTPUT_FRAME_PNG] = output->frame_png;
  manifest->has[OUTPUT_FRAME_TEMP_PNG] = output_draws_frames(output) && !output->frame_png;
  manifest->has[OUTPUT_APNG] = output->apng;
  manifest->has[OUTPUT_MANIFEST] = true;
}

static PictureSpec picture_spec_of(const Film *film, const Surface *surface) {
  const StoredScene *stored_scene = &film->stored_scene;
  return (PictureSpec){surface,
                       stored_scene->obstacles,
                       stored_scene->obstacle_count,
                       &stored_scene->view,
                       film->framing,
                       film->threads};
}

bool film_draw_final(const Film *film, const Surface *surface, Error *error) {
  const Path path = output_file_path(film->target, OUTPUT_FINAL_PNG, 0);
  PictureSpec spec = picture_spec_of(film, surface);
  spec.framing = NULL;
  return !film->manifest->has[OUTPUT_FINAL_PNG] || picture_write(path.text, &spec, error);
}

bool film_draw(const Film *film, size_t frame, Error *error) {
  const Manifest *manifest = film->manifest;
  const bool is_for_page = !manifest->has[OUTPUT_FRAME_PNG] && !manifest->has[OUTPUT_APNG];
  if (!manifest->has[film_pictures(manifest)] ||
      (is_for_page && !page_shows(frame, manifest->frames))) {
    return true;
  }
  const Path stored = output_file_path(film->source, OUTPUT_FRAME_SURFACE, frame);
  const Path picture = output_file_path(film->target, film_pictures(manifest), frame);
  const View small = page_view(&film->stored_scene.view);
  Surface surface;
  PictureSpec spec = picture_spec_of(film, &surface);
  spec.view = is_for_page ? &small : spec.view;
  const bool ok = stored_surface_read(stored.text, &surface, error) &&
                  picture_write(picture.text, &spec, error);
  surface_free(&surface);
  return ok;
}

bool film_animate(const Film *film, Error *error) {
  const OutputFile pictures = film_pictures(film->manifest);
  FrameList frames = {0};
  const bool ok =
      !film->manifest->has[OUTPUT_APNG] ||
      (output_file_list(film->target, pictures, film->manifest->frames, &frames, error) &&
       (frames.count == 0 ||
        apng_write(film->target, pictures, &frames, film->stored_scene.fps, error)));
  free(frames.items);
  return ok;
}

void film_tidy(const Film *film) {
  FrameList frames = {0};
  Error ignored;
  if (film->manifest->has[OUTPUT_FRAME_TEMP_PNG]) {
    output_file_list(film->target, OUTPUT_FRAME_TEMP_PNG, film->manifest->frames, &frames,
                     &ignored);
  }
  for (size_t k = 0; k < frames.count; k++) {
    const Path path = output_file_path(film->target, OUTPUT_FRAME_TEMP_PNG, frames.items[k]);
    unlink(path.text);
  }
  free(frames.items);
}
