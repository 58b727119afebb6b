/* The course of a run on each rank: preparing, simulating, and writing the results. */
#include "apps/time_parallel/keeping.h"
#include "base/stopwatch.h"

static const double PATIENCE = 120; /* s that a rank may take to heed an order to stop */

/* These need the coarsening, which a new run agrees on only once all ranks are ready. */
static bool lattices_init(Rank *rank, Error *error) {
  const Scene *scene = rank->sim->model.scene;
  return rank->legs == 1 || (route_init(&rank->route, scene, rank->coarsening, error) &&
                             lattice_init(&rank->particles, scene, 1, INT_MAX, error));
}

/* Cloth whose state is to be read need not be sewn first. */
static Readiness rank_readiness(const Rank *rank) {
  const Checkpointer *checkpointer = &rank->checkpointer;
  return checkpointer->resumes &&
                 leg_is_under_way(&checkpointer->checkpoint.root, (size_t)post_rank(rank->post))
             ? SIM_BLANK
             : SIM_PLACED;
}

static bool rank_restore(Rank *rank, Error *error) {
  const Checkpoint *checkpoint = &rank->checkpointer.checkpoint;
  const Section leg = leg_section(&checkpoint->root, (size_t)post_rank(rank->post));
  const bool leads = rank_leads(rank);
  return (lattices_init(rank, error) &&
          (!leads || rank->legs == 1 || scout_keep(rank, &checkpoint->root, error)) &&
          leg_keep(rank, leads, &leg, error)) ||
         checkpoint_blame(checkpoint, error);
}

static bool folder_claim(Rank *rank, Error *error) {
  const Checkpointer *checkpointer = &rank->checkpointer;
  rank->recorder.manifest.has[OUTPUT_TIMELINE] = true;
  return checkpointer_claim(checkpointer, &rank->recorder,
                            checkpointer->resumes ? legs_reach(&checkpointer->checkpoint.root) : 0,
                            error);
}

static bool rank_prepare(Rank *rank, Error *error) {
  const MpiOptions *options = rank->options;
  const Checkpointer *checkpointer = &rank->checkpointer;
  const Scene *scene = &checkpointer->scene;
  rank->coarsening = options->coarsening > 0 ? options->coarsening : coarsening_default(scene);
  if (!logbook_init(&rank->book, scene, options->rule, post_size(rank->post), error)) {
    return false;
  }
  rank->legs = rank->book.partition.legs;
  if (checkpointer->resumes && !share_keep(rank, &checkpointer->checkpoint.root, error)) {
    return checkpoint_blame(&checkpointer->checkpoint, error);
  }
  if ((size_t)post_rank(rank->post) >= rank->legs) {
    return true;
  }
  rank->sim = sim_create_sewn(scene, options->common.threads, rank_readiness(rank), error);
  return rank->sim && (!rank_leads(rank) || rank->legs == 1 || scout_prepare(rank, error)) &&
         recorder_join(&rank->recorder, rank->sim, options->common.folder, error) &&
         (!checkpointer->resumes || rank_restore(rank, error)) &&
         (!rank_leads(rank) || folder_claim(rank, error));
}

bool driver_prepare(Rank *rank, const Scene *scene, Error *error) {
  const Options *common = &rank->options->common;
  rank->origin = stopwatch_now();
  rank->orders.end_frame = SIZE_MAX;
  const RunIdentity identity = {scene, "drape-mpi", rank->options->identity};
  rank->checkpointer.scene = *scene;
  /* In a new run, the leader may be removing the last one's checkpoint. */
  const bool ok =
      ((!common->resume && !rank_leads(rank)) ||
       checkpointer_open(&rank->checkpointer, identity, common->folder, common->resume, error)) &&
      rank_prepare(rank, error);
  checkpoint_free(&rank->checkpointer.checkpoint);
  return ok;
}

static bool rank_simulate(Rank *rank, Error *error) {
  return (rank->checkpointer.resumes || lattices_init(rank, error)) &&
         (rank->legs == 1 || !rank_leads(rank) || scout_run(rank, error)) && leg_run(rank, error);
}

static bool rank_write(Rank *rank, Error *error) {
  Recorder *recorder = &rank->recorder;
  spell_begin(rank, ACTIVITY_OUTPUT);
  sim_release_workspaces(rank->sim);
  recorder->framing = rank->orders.finish.framing;
  const bool ok = (!rank->orders.finish.writes_final || recorder_final(recorder, error)) &&
                  recorder_draw(recorder, NULL, error);
  spell_end(rank, ACTIVITY_OUTPUT);
  const Spell spell = rank->account.spells[ACTIVITY_OUTPUT];
  rank->timing.output += spell.end - spell.begin;
  return ok;
}

/* A rank's first failure is the one kept. */
static void rank_attempt(Rank *rank, bool (*work)(Rank *rank, Error *error)) {
  Error error;
  if (rank->sim && !work(rank, &error) && rank->account.status != RUN_FAILED) {
    rank->account.status = RUN_FAILED;
    rank->account.error = error;
  }
}

static void report_leave(Rank *rank) {
  Logbook *book = &rank->book;
  Error error;
  rank->timing.total = rank->timing.setup + rank_clock(rank);
  if (!logbook_write(book, &rank->recorder, &rank->timing, &error)) {
    logbook_fail(book, &error);
  }
}

static void results_publish(Rank *rank) {
  Error error;
  if (!recorder_publish(&rank->recorder, &error)) {
    logbook_fail(&rank->book, &error);
  }
  report_leave(rank);
  if (rank->book.status == RUN_FINISHED) {
    checkpointer_remove(&rank->checkpointer);
  }
}

/* A signal may mean that another rank has died, and that this one is about to be killed. So once
 * the run is stopping, a report is left at once, in case there is no later one. */
static bool legs_await(Rank *rank, Error *error) {
  Logbook *book = &rank->book;
  double deadline = INFINITY;
  while (logbook_awaited(book, ACCOUNT_SIMULATED) >= 0 || rank->muster.awaited > 0) {
    if (!rank_wait(rank, error)) {
      return false;
    }
    if (book->status != RUN_FINISHED && isinf(deadline)) {
      report_leave(rank);
      deadline = rank_clock(rank) + PATIENCE;
    }
    if (rank_clock(rank) > deadline) {
      const int awaited = logbook_awaited(book, ACCOUNT_SIMULATED);
      return error_fail(error, "%s does not answer; the frames so far are in %s",
                        awaited < 0 ? "a rank" : label_of("rank %d", awaited).text,
                        rank->options->common.folder);
    }
  }
  return true;
}

/* The final state is that of the latest leg to have written a frame. */
static bool finish_send(const Rank *rank, Error *error) {
  const Logbook *book = &rank->book;
  Finish finish = {.given = true, .framing = framing_empty()};
  int latest = leg_rank(0, rank->legs);
  for (size_t leg = 0; leg < rank->legs; leg++) {
    framing_join(&finish.framing, &logbook_leg(book, leg)->framing);
    latest = logbook_leg(book, leg)->frame_count > 0 ? leg_rank(leg, rank->legs) : latest;
  }
  bool ok = true;
  for (int to = 0; ok && to < book->ranks; to++) {
    finish.writes_final = to == latest;
    ok = rank_send(rank, to, TOPIC_FINISH, &finish, sizeof finish, error);
  }
  return ok;
}

/* Drawing an animation may take long, so a checkpoint comes first. */
static bool legs_conclude(Rank *rank, Error *error) {
  const bool saves =
      rank->checkpointer.interval > 0 && output_draws_frames(&rank->sim->model.scene->output);
  return legs_await(rank, error) &&
         (!saves || (muster_call(rank, error) && legs_await(rank, error))) &&
         finish_send(rank, error);
}

static bool rank_conclude(Rank *rank, Error *error) {
  bool ok = rank_send_account(rank, error) && (!rank_leads(rank) || legs_conclude(rank, error));
  while (ok && !rank->orders.finish.given) {
    ok = rank_wait(rank, error);
  }
  /* A letter may move only while its sender tends to it, which the leader cannot as it draws. */
  while (ok && rank_leads(rank) && post_is_sending(rank->post)) {
    ok = rank_wait(rank, error);
  }
  if (!ok) {
    return false;
  }
  rank_attempt(rank, rank_write);
  return rank_send_account(rank, error);
}

bool driver_run(Rank *rank, Error *error) {
  const Options *common = &rank->options->common;
  if (rank_leads(rank)) { /* one timer serves all */
    rank->progress = progress_begin("simulating", common->quiet);
    checkpointer_start(&rank->checkpointer, common->checkpoint_interval,
                       common->resume && !common->quiet);
  }
  rank->coarsening = post_least(rank->post, rank->coarsening);
  rank->timing.setup = rank_clock(rank);
  rank->origin = stopwatch_now() - rank->elapsed;
  rank_attempt(rank, rank_simulate);
  bool ok = rank_conclude(rank, error);
  while (ok && rank_leads(rank) && logbook_awaited(&rank->book, ACCOUNT_WRITTEN) >= 0) {
    ok = rank_wait(rank, error);
  }
  if (ok && rank_leads(rank)) {
    results_publish(rank);
  }
  return ok;
}
