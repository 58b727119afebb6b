#include "apps/cli/mpi_run.h"

#include <stdio.h>

#include "apps/cli/commands.h"
#include "apps/cli/progress.h"
#include "apps/cli/saving.h"
#include "apps/cli/signals.h"
#include "apps/time_parallel/driver.h"
#include "base/unit_factors.h"

typedef struct {
  Watcher watcher;
  Progress progress;
  Saver saver;
  const Resumption *resumption;
} Display;

drape_status ranks_agree(Post *post, const Error *error) {
  const int rank = post_rank(post), size = post_size(post);
  const int first = post_least(post, error->status == DRAPE_OK ? size : rank);
  if (rank == first && rank == LEADER) {
    error_print(error);
  } else if (rank == first) {
    fprintf(stderr, "drape: rank %d: %s\n", rank, error->message);
  }
  return first == size
             ? DRAPE_OK
             : (drape_status)post_least(post, rank == first ? (int)error->status : INT_MAX);
}

static void display_show(Watcher *watcher, const Logbook *book) {
  Progress *progress = &((Display *)watcher)->progress;
  const size_t frames = book->partition.last_frame + 1;
  if (book->written < frames && progress_is_due(progress)) {
    const Label detail = label_of("%zu of %zu frames, %zu of %zu legs begun", book->written, frames,
                                  book->partition.begun, book->partition.legs);
    progress_show(progress, (double)book->written / (double)frames, detail.text);
  }
}

static bool display_wants_checkpoint(Watcher *watcher) {
  return saver_is_due(&((Display *)watcher)->saver);
}

static void display_saved(Watcher *watcher, const Error *failure) {
  Display *display = (Display *)watcher;
  saver_note(&display->saver, &display->progress, display->resumption, failure);
}

static void doubts_print(const Logbook *book) {
  const Partition *partition = &book->partition;
  if (book->postponed > 0) {
    const Label doubt = label_of(
        "cuts were put off by %zu frames in all, since upsampling would have made cloth cross; "
        "it helps if the cells along each side, one fewer than the particles, are a multiple "
        "of %d",
        book->postponed, book->coarsening);
    warning_print(doubt.text);
  }
  for (size_t leg = 1; leg < partition->begun; leg++) {
    if (logbook_pops(book, leg)) {
      const Label doubt =
          label_of("the cloth jumps by %.3g mm at frame %zu, where two legs meet",
                   logbook_leg(book, leg - 1)->moves.jump / MILLIMETRE, partition->starts[leg]);
      warning_print(doubt.text);
    }
  }
}

static void summary_print(const Rank *rank) {
  const Partition *partition = &rank->book.partition;
  const int threads = rank->sim->team.threads;
  fprintf(stderr, "finished after %.3g s: %zu particles, %zu of %d rank%s, %d thread%s each",
          rank->timing.total, rank->sim->model.particle_count, partition->begun, rank->book.ranks,
          rank->book.ranks == 1 ? "" : "s", threads, threads == 1 ? "" : "s");
  if (isfinite(partition_ratio(partition))) {
    fprintf(stderr, ", K = %.3g", partition_ratio(partition));
  }
  for (size_t leg = 1; leg < partition->begun; leg++) {
    fprintf(stderr, "%s%zu", leg == 1 ? ", --cuts " : ",", partition->starts[leg]);
  }
  fprintf(stderr, "; results in %s\n", rank->request->folder);
}

/* On the leader. */
static void outcome_tell(const Rank *rank, bool quiet, Error *error) {
  const Logbook *book = &rank->book;
  if (book->status == RUN_FINISHED) {
    doubts_print(book);
    if (!quiet) {
      summary_print(rank);
    }
  } else {
    error_fail(error, "%s; %zu of %zu frames are in %s%s",
               book->status == RUN_FAILED ? book->failure.message : "interrupted", book->written,
               book->partition.last_frame + 1, rank->request->folder,
               book->status == RUN_FAILED ? "" : resumption_hint(&rank->resumption));
  }
}

static drape_status animation_run(Post *post, const Scene *scene, const MpiOptions *options) {
  Display display = {
      .watcher = {signals_came, display_wants_checkpoint, display_show, display_saved}};
  Rank rank = {.post = post, .request = &options->request, .watcher = &display.watcher};
  Error error = {0};
  if (driver_prepare(&rank, scene, &error)) {
    error.status = DRAPE_OK;
  }
  drape_status status = ranks_agree(post, &error);
  if (status == DRAPE_OK) {
    signals_catch();
    display.progress = progress_begin("simulating", options->common.quiet);
    display.resumption = &rank.resumption;
    if (rank_leads(&rank)) { /* one timer serves all */
      display.saver = saver_begin(options->common.checkpoint_interval);
      resumption_tell(&rank.resumption, &options->common);
    }
    const bool in_touch = driver_run(&rank, &error);
    progress_end(&display.progress);
    if (!in_touch) {
      error_print(&error);
      post_abort(error.status);
    }
    error.status = DRAPE_OK;
    if (rank_leads(&rank)) {
      outcome_tell(&rank, options->common.quiet, &error);
    }
    status = ranks_agree(post, &error);
  }
  rank_free(&rank);
  return status;
}

static drape_status rest_run(Post *post, const Scene *scene, const Options *options) {
  Error error = {0};
  if (post_rank(post) == LEADER) {
    if (post_size(post) > 1) {
      warning_print("a run to rest cannot be cut in time, so it takes only one rank");
    }
    if (command_run(scene, options, &error)) {
      error.status = DRAPE_OK;
    }
  } else {
    signals_catch();
  }
  return ranks_agree(post, &error);
}

drape_status mpi_run(Post *post, const MpiOptions *options) {
  const Options *common = &options->common;
  Error error = {0};
  Scene *scene = drape_scene_load(common->scene, common->overrides, &error);
  drape_status status = ranks_agree(post, scene ? &(Error){0} : &error);
  if (scene && status == DRAPE_OK) {
    if (post_rank(post) == LEADER) {
      warnings_print(scene->warnings, scene->warning_count);
    }
    status =
        scene->until_rest ? rest_run(post, scene, common) : animation_run(post, scene, options);
  }
  drape_scene_destroy(scene);
  return status;
}
