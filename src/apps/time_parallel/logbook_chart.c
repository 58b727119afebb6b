/* The ranks' timelines, as how far each has come through the animation against the wall clock. */
#include <limits.h>

#include "apps/time_parallel/logbook.h"
#include "render/chart/chart.h"
#include "render/draw/colour.h"

enum { MOST_LEGS = 12 };

static void coarse_plot(Chart *chart, const Logbook *book) {
  chart_add_series(chart, label_of("coarse run, rank %d", LEADER), STROKE_DASHED,
                   FAINT_TEXT_COLOUR);
  for (size_t frame = 0; frame <= book->partition.last_frame; frame++) {
    if (frame == 0 || book->entries[frame].coarse > 0) {
      chart_add(chart,
                (Datum){.x = book->entries[frame].coarse, .y = frame_time(book->scene, frame)});
    }
  }
}

static void leg_plot(Chart *chart, const Logbook *book, size_t leg, Colour colour) {
  const Account *account = logbook_leg(book, leg);
  const size_t first = account->first_frame, end = first + account->frame_count;
  chart_add_series(chart, label_of("rank %d", leg_rank(leg, book->partition.legs)), STROKE_PLAIN,
                   colour);
  if (leg > 0 && account->frame_count > 0) {
    chart_add(chart, (Datum){.x = account->spells[ACTIVITY_RECOVERY].begin,
                             .y = frame_time(book->scene, first)});
  }
  for (size_t frame = first; frame < end; frame++) {
    chart_add(chart, (Datum){.x = book->entries[frame].fine, .y = frame_time(book->scene, frame)});
  }
  if (account->arrived) {
    chart_add(chart,
              (Datum){.x = account->spells[ACTIVITY_FINE].end, .y = frame_time(book->scene, end)});
  }
}

bool logbook_chart(const Logbook *book, const char *folder, Error *error) {
  const size_t legs = book->partition.begun, shown = legs < MOST_LEGS ? legs : MOST_LEGS;
  const double ratio = partition_ratio(&book->partition);
  Chart chart = {.title =
                     label_of("Timeline of %d rank%s", book->ranks, book->ranks > 1 ? "s" : ""),
                 .x_label = "Wall-clock time (s)",
                 .y_label = "Simulated time (s)"};
  if (isfinite(ratio)) {
    chart.note =
        label_of("Partition: %s. K = %s. A line is level while its rank recovers detail "
                 "or waits.%s",
                 PARTITION_NAMES[book->partition.rule.kind], number_text_rounded(ratio, 1).text,
                 shown < legs ? " Not all ranks are shown." : "");
  }
  if (book->partition.legs > 1) {
    coarse_plot(&chart, book);
  }
  for (size_t k = 0; k < shown; k++) {
    leg_plot(&chart, book, k == 0 ? 0 : k * (legs - 1) / (shown - 1), colour_category(k));
  }
  return chart_write(&chart, output_file_path(folder, OUTPUT_TIMELINE, 0).text, error);
}
