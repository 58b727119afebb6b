#include "io/output/film.h"

#include <stdlib.h>
#include <unistd.h>

#include "io/export/apng.h"
#include "io/report/page.h"
#include "render/picture/picture.h"

void film_plan(Manifest *manifest, const OutputSettings *output) {
  manifest->has[PRODUCT_FINAL_PNG] = output->picture;
  manifest->has[PRODUCT_FRAME_PNG] = output->frame_png;
  manifest->has[PRODUCT_FRAME_STILL] = output_draws_frames(output) && !output->frame_png;
  manifest->has[PRODUCT_APNG] = output->apng;
  manifest->has[PRODUCT_MANIFEST] = true;
}

static Shot shot_of(const Film *film, const Surface *surface) {
  const Scenery *scenery = &film->scenery;
  return (Shot){surface,        scenery->obstacles, scenery->obstacle_count,
                &scenery->view, film->framing,      film->threads};
}

bool film_draw_final(const Film *film, const Surface *surface, Error *error) {
  const Path path = product_path(film->target, PRODUCT_FINAL_PNG, 0);
  Shot shot = shot_of(film, surface);
  shot.framing = NULL;
  return !film->manifest->has[PRODUCT_FINAL_PNG] || picture_write(path.text, &shot, error);
}

bool film_draw(const Film *film, size_t frame, Error *error) {
  const Manifest *manifest = film->manifest;
  const bool is_for_page = !manifest->has[PRODUCT_FRAME_PNG] && !manifest->has[PRODUCT_APNG];
  if (!manifest->has[film_pictures(manifest)] ||
      (is_for_page && !page_shows(frame, manifest->frames))) {
    return true;
  }
  const Path stored = product_path(film->source, PRODUCT_FRAME_STORED, frame);
  const Path picture = product_path(film->target, film_pictures(manifest), frame);
  const View small = page_view(&film->scenery.view);
  Surface surface;
  Shot shot = shot_of(film, &surface);
  shot.view = is_for_page ? &small : shot.view;
  const bool ok =
      store_load_surface(stored.text, &surface, error) && picture_write(picture.text, &shot, error);
  surface_free(&surface);
  return ok;
}

bool film_animate(const Film *film, Error *error) {
  const Product pictures = film_pictures(film->manifest);
  FrameList frames = {0};
  const bool ok = !film->manifest->has[PRODUCT_APNG] ||
                  (product_list(film->target, pictures, film->manifest->frames, &frames, error) &&
                   (frames.count == 0 ||
                    apng_write(film->target, pictures, &frames, film->scenery.fps, error)));
  free(frames.items);
  return ok;
}

void film_tidy(const Film *film) {
  FrameList frames = {0};
  Error ignored;
  if (film->manifest->has[PRODUCT_FRAME_STILL]) {
    product_list(film->target, PRODUCT_FRAME_STILL, film->manifest->frames, &frames, &ignored);
  }
  for (size_t k = 0; k < frames.count; k++) {
    const Path path = product_path(film->target, PRODUCT_FRAME_STILL, frames.items[k]);
    unlink(path.text);
  }
  free(frames.items);
}
