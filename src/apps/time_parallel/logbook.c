#include "apps/time_parallel/logbook.h"

#include <stdlib.h>

#include "render/chart/chart.h"
#include "render/draw/colour.h"

bool logbook_init(Logbook *book, const Scene *scene, PartitionRule rule, int ranks, Error *error) {
  *book = (Logbook){.scene = scene, .ranks = ranks, .coarsening = 1};
  if (!partition_init(&book->partition, rule, frame_last(scene), (size_t)ranks, error)) {
    return false;
  }
  book->entries = calloc(frame_last(scene) + 1, sizeof *book->entries);
  book->accounts = calloc((size_t)ranks, sizeof *book->accounts);
  book->heard = calloc((size_t)ranks, sizeof *book->heard);
  return (book->entries && book->accounts && book->heard) || error_memory(error);
}

void logbook_free(Logbook *book) {
  for (size_t frame = 0; book->entries && frame <= book->partition.last_frame; frame++) {
    json_decref(book->entries[frame].record);
  }
  free(book->entries);
  free(book->accounts);
  free(book->heard);
  partition_free(&book->partition);
}

void logbook_fail(Logbook *book, const Error *failure) {
  if (book->status != RUN_FAILED) {
    book->status = RUN_FAILED;
    book->failure = *failure;
  }
}

void logbook_add_account(Logbook *book, int rank, const Account *account) {
  book->accounts[rank] = *account;
  book->heard[rank]++;
  if (account->status == RUN_FAILED) {
    Error failure;
    error_fail(&failure, "rank %d: %s", rank, account->error.message);
    logbook_fail(book, &failure);
  }
}

int logbook_awaited(const Logbook *book, int accounts) {
  for (int rank = 0; rank < book->ranks; rank++) {
    if (book->heard[rank] < accounts) {
      return rank;
    }
  }
  return -1;
}

/* The move into the frame before a leg's first. After a leg of one frame, that is a jump too. */
static double move_before(const Logbook *book, size_t leg) {
  const Account *before = logbook_leg(book, leg - 1);
  return before->frame_count == 1 && leg > 1 ? logbook_leg(book, leg - 2)->moves.jump
                                             : before->moves.last;
}

bool logbook_pops(const Logbook *book, size_t leg) {
  const double LEAST_SEEN = 1e-3; /* of the first cloth's length */
  const double jump = logbook_leg(book, leg - 1)->moves.jump;
  return jump > 2 * fmax(move_before(book, leg), logbook_leg(book, leg)->moves.first) &&
         jump > LEAST_SEEN * book->scene->cloths[0].outline.size[WARP];
}

static json_t *timeline_json(const Account *account) {
  static const char *const NAMES[] = {"coarse", "recovery", "fine", "output"};
  json_t *list = json_array();
  for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
    const Spell spell = account->spells[activity];
    if (spell.end > 0) {
      list = json_list_append(list, json_pack("{ss sf sf}", "activity", NAMES[activity], "begin",
                                              spell.begin, "end", spell.end));
    }
  }
  return list;
}

static json_t *ranks_json(const Logbook *book) {
  json_t *list = json_array();
  for (int rank = 0; rank < book->ranks; rank++) {
    const Account *account = &book->accounts[rank];
    if (book->heard[rank] == 0) {
      continue;
    }
    // clang-format off
    list = json_list_append(list, json_pack("{si sI sI sf sf so}",
        "rank", rank,
        "first_frame", (json_int_t)account->first_frame,
        "frames", (json_int_t)account->frame_count,
        "waiting", account->waiting,
        "cpu", account->cpu,
        "timeline", timeline_json(account)));
    // clang-format on
  }
  return list;
}

static json_t *seam_json(const Logbook *book, size_t leg) {
  const Account *before = logbook_leg(book, leg - 1), *after = logbook_leg(book, leg);
  const size_t frame = book->partition.starts[leg];
  // clang-format off
  return json_pack("{sI sf sf sf sf sf s{si si ss}}",
      "frame", (json_int_t)frame,
      "time", frame_time(book->scene, frame),
      "jump", before->moves.jump,
      "move_before", move_before(book, leg),
      "move_after", after->moves.first,
      "gap", before->moves.gap,
      "recovery",
          "iterations", after->recovery.iterations,
          "shortened", after->recovery.shortened,
          "end", RECOVERY_STATE_NAMES[after->recovery.state]);
  // clang-format on
}

static json_t *parallel_json(const Logbook *book) {
  const Partition *partition = &book->partition;
  json_t *cuts = json_array(), *seams = json_array();
  for (size_t leg = 1; leg < partition->begun; leg++) {
    cuts = json_list_append(cuts, json_integer((json_int_t)partition->starts[leg]));
    if (logbook_leg(book, leg - 1)->arrived) {
      seams = json_list_append(seams, seam_json(book, leg));
    }
  }
  const double ratio = partition_ratio(partition);
  // clang-format off
  return json_pack("{s{ss si so so sI so so}}", "time_parallel",
      "partition", PARTITION_NAMES[partition->rule.kind],
      "coarsen", book->coarsening,
      "K", isfinite(ratio) ? json_real(ratio) : json_null(),
      "cuts", cuts,
      "postponed", (json_int_t)book->postponed,
      "seams", seams,
      "ranks", ranks_json(book));
  // clang-format on
}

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

/* How far each rank has come through the animation, against the wall clock. */
static bool timeline_write(const Logbook *book, const char *folder, Error *error) {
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

bool logbook_write(const Logbook *book, const Recorder *recorder, const Timing *timing,
                   Error *error) {
  Recorder whole = *recorder;
  whole.report = (Report){.frames = json_array(), .extra = parallel_json(book)};
  for (size_t frame = 0; frame <= book->partition.last_frame; frame++) {
    if (book->entries[frame].record) {
      whole.report.frames =
          json_list_append(whole.report.frames, json_incref(book->entries[frame].record));
    }
  }
  const Error *failure = book->status == RUN_FAILED ? &book->failure : NULL;
  const bool ok = whole.report.frames && whole.report.extra
                      ? recorder_report(&whole, book->status, failure, timing, error)
                      : error_memory(error);
  report_free(&whole.report);
  return ok && timeline_write(book, recorder->folder, error);
}
