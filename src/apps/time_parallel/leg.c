/* A rank's part of the animation. It writes the frames from its own cut up to, but not including,
 * the next. */
#include "apps/time_parallel/rank.h"

#include <stdlib.h>

#include "base/stopwatch.h"

/* The moves over this many frames before a cut are measured. */
enum { WATCHED_FRAMES = 2 };

static size_t leg_number(const Rank *rank) {
  return ((size_t)post_rank(rank->post) + rank->legs - 1) % rank->legs;
}

static bool leg_recover(Rank *rank, Error *error) {
  Recovery recovery = {0};
  spell_begin(rank, ACTIVITY_RECOVERY);
  bool ok = upsample(rank->sim, rank->coarsening, &rank->orders.state, error) &&
            recovery_init(&recovery, &rank->tracker, rank->options->recovery, error);
  recorder_skip_to(&rank->recorder, rank->trek.frame);
  while (ok && recovery.count.state == RECOVERY_GOING && !rank->orders.stopped) {
    ok = recovery_iterate(&recovery, error) && rank_listen(rank, error);
  }
  rank->account.recovery = recovery.count;
  recovery_free(&recovery);
  spell_end(rank, ACTIVITY_RECOVERY);
  return ok;
}

/* Measures the moves beside the leg's two cuts. */
static void moves_watch(Rank *rank) {
  const Orders *orders = &rank->orders;
  const size_t done = rank->trek.frame - orders->first_frame,
               left = orders->end_frame - rank->trek.frame;
  if (rank->legs == 1 || (done > 1 && left > WATCHED_FRAMES)) {
    return;
  }
  Phase *spare = rank->trek.before;
  rank->trek.before = rank->trek.now;
  rank->trek.now = spare;
  lattice_sample(&rank->particles, rank->sim, rank->trek.now);
  Moves *moves = &rank->account.moves;
  const double move =
      done > 0 ? lattice_distance(&rank->particles, rank->trek.before, rank->trek.now) : 0;
  moves->first = done == 1 ? move : moves->first;
  moves->last = left == 1 ? move : moves->last;
  if (left == 0 && orders->goal) {
    moves->jump = lattice_distance(&rank->particles, rank->trek.before, orders->goal);
    moves->gap = lattice_distance(&rank->particles, rank->trek.now, orders->goal);
    rank->account.arrived = true;
  }
}

static bool frame_record(Rank *rank, double seconds, Error *error) {
  const double start = stopwatch_now();
  const bool ok = recorder_frame(&rank->recorder, error);
  const double writing = stopwatch_now() - start;
  rank->timing.output += writing;
  rank->account.frame_count += ok;
  return ok && rank_send_frame(rank, rank->trek.frame, seconds > 0 ? seconds + writing : 0, error);
}

/* Whether all has come that could bear on the next frame. */
static bool leg_is_informed(const Rank *rank) {
  const Scene *scene = rank->sim->model.scene;
  const Orders *orders = &rank->orders;
  const double next = frame_time(scene, rank->trek.frame + 1);
  const double known = route_end(&rank->route), approach = tracker_approach(rank->sim);
  if (orders->end_frame == SIZE_MAX) {
    return known - next >= approach &&
           known >= frame_time(scene, rank->trek.frame + 1 + WATCHED_FRAMES);
  }
  const double end = frame_time(scene, orders->end_frame);
  return known >= end &&
         (orders->goal || orders->end_frame == frame_last(scene) || end - next >= approach);
}

/* Moves on to the next frame, unless it must stop first. */
static bool frame_advance(Rank *rank, Error *error) {
  const Scene *scene = rank->sim->model.scene;
  const double until = frame_time(scene, rank->trek.frame + 1);
  /* The last leg is not tracked, as the coarse run stops where it begins. */
  const bool tracks = !rank_leads(rank);
  bool ok = true;
  while (ok && tracks && !leg_is_informed(rank) && !rank->orders.stopped) {
    ok = rank_wait(rank, error);
  }
  route_forget(&rank->route, drape_sim_time(rank->sim));
  rank->tracker.goal =
      (Goal){frame_time(scene, rank->orders.end_frame), &rank->particles, rank->orders.goal};
  const double start = stopwatch_now();
  ok = ok &&
       rank_drive(rank, tracks ? tracker_run(&rank->tracker, until) : run_to_time(rank->sim, until),
                  error);
  const double seconds = stopwatch_now() - start;
  rank->timing.simulate += seconds;
  if (!ok || drape_sim_time(rank->sim) < until) {
    return ok;
  }
  rank->trek.frame++;
  moves_watch(rank);
  return rank->account.arrived || frame_record(rank, seconds, error);
}

static bool leg_begin(Rank *rank, Error *error) {
  Trek *trek = &rank->trek;
  moves_watch(rank);
  if (trek->first) {
    memcpy(trek->first, trek->now, rank->particles.node_count * sizeof *trek->first);
  }
  trek->under_way = true;
  return frame_record(rank, 0, error);
}

/* A checkpoint does not hold what the leader has heard of the frames. */
static bool leg_take_up(const Rank *rank, Error *error) {
  bool ok = true;
  for (size_t frame = rank->orders.first_frame; ok && frame < rank->recorder.frames; frame++) {
    ok = rank_send_frame(rank, frame, 0, error);
  }
  return ok;
}

static bool leg_simulate(Rank *rank, Error *error) {
  spell_begin(rank, ACTIVITY_FINE);
  bool ok = (rank->trek.under_way ? leg_take_up(rank, error) : leg_begin(rank, error)) &&
            (leg_number(rank) == 0 ||
             rank_send(rank, leg_rank(leg_number(rank) - 1, rank->legs), TOPIC_GOAL,
                       rank->trek.first, rank->particles.node_count * sizeof(Phase), error));
  while (ok && rank->trek.frame < rank->orders.end_frame && !rank->orders.stopped) {
    ok = frame_advance(rank, error);
    spell_end(rank, ACTIVITY_FINE);
  }
  return ok;
}

static bool trek_allocate(Trek *trek, const Lattice *particles, Error *error) {
  trek->first = trek->first ? trek->first : lattice_phases(particles);
  trek->now = trek->now ? trek->now : lattice_phases(particles);
  trek->before = lattice_phases(particles);
  return (trek->first && trek->now && trek->before) || error_memory(error);
}

static bool leg_prepare(Rank *rank, Error *error) {
  Trek *trek = &rank->trek;
  rank->account.first_frame = rank->orders.first_frame;
  trek->frame = trek->under_way ? trek->frame : rank->orders.first_frame;
  if (rank_leads(rank)) {
    rank->orders.end_frame = frame_last(rank->sim->model.scene);
  }
  return rank->legs == 1 ||
         (trek_allocate(trek, &rank->particles, error) &&
          tracker_init(&rank->tracker, rank->sim, &rank->route, error) &&
          (leg_number(rank) == 0 || trek->under_way || leg_recover(rank, error)));
}

bool leg_run(Rank *rank, Error *error) {
  const size_t number = leg_number(rank);
  bool ok = true;
  while (ok && number > 0 && !rank->orders.started && !rank->orders.stopped) {
    ok = rank_wait(rank, error);
  }
  if (!ok || (number > 0 && !rank->orders.started)) {
    return ok;
  }

  ok = leg_prepare(rank, error) &&
       ((rank->orders.stopped && !rank->trek.under_way) || leg_simulate(rank, error));
  if (rank->trek.frame < rank->orders.end_frame || rank->account.frame_count == 0) {
    rank->account.status = RUN_INTERRUPTED;
  }
  tracker_free(&rank->tracker);
  return ok;
}
