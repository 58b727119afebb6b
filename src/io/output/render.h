/* Drawing a finished run again from its store, with other settings. */
#ifndef DRAPE_IO_OUTPUT_RENDER_H
#define DRAPE_IO_OUTPUT_RENDER_H

#include "io/output/film.h"

/* Must stay at one address. */
typedef struct {
  Film film;
  Manifest manifest;
  Framing framing;
  Surface final;
  FrameList frames; /* to be drawn, each with film_draw */
  int lock;
} Render;

/* `overrides` change the run's `output` settings, as --set does. Clears the target of earlier
 * pictures, and refuses one that holds a run. Close it even after a failure. */
bool render_open(Render *render, const char *run, const char *target, const char *const *overrides,
                 int threads, Error *error);
/* After the frames: draws the final state, and joins the animation. */
bool render_finish(const Render *render, Error *error);
void render_close(Render *render);

#endif
