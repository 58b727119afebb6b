/* report.html: one file that shows a run in a browser, with no network. page.html is its frame and
 * page.js its program; what is written here is only data. */
#pragma once

#include <jansson.h>

#include "io/store/output_file.h"
#include "sim/sim.h"

/* The view, made small enough for a page that holds many pictures. */
View page_view(const View *view);
/* Whether a run of so many frames has this one's picture on its page. */
bool page_shows(size_t frame, size_t frames);

typedef struct {
  const Sim *sim;
  json_t *report;               /* all of report.json */
  const FrameTime *frame_times; /* one for each of the report's frames */
  size_t frames;                /* that the run was to have */
  OutputFile pictures;          /* OUTPUT_FINAL_PNG, or those of the frames; some may be missing */
} Page;

bool page_write(const char *folder, const Page *page, Error *error);
