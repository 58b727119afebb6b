#include "apps/time_parallel/leg.h"

#include <stdlib.h>

#include "base/stopwatch.h"

/* The moves over this many frames before a cut are measured. */
enum { WATCHED_FRAMES = 2 };

typedef struct {
  Rank *rank;
  const Scene *scene;
  Trek *trek;
  size_t number;
  bool tracks; /* the last leg does not, as the coarse run stops where it begins */
  Tracker tracker;
} Leg;

static bool goal_send(const Leg *leg, Error *error) {
  const Rank *rank = leg->rank;
  ByteBuffer buffer = {0};
  BUFFER_PUT(&buffer, leg->trek->first, rank->particles.node_count);
  return post_send(rank->post, leg_rank(leg->number - 1, rank->legs), TOPIC_GOAL, &buffer, error);
}

static bool leg_recover(Leg *leg, Error *error) {
  Rank *rank = leg->rank;
  Recovery recovery = {0};
  spell_begin(rank, ACTIVITY_RECOVERY);
  bool ok = upsample(rank->sim, rank->coarsening, &rank->orders.state, error) &&
            recovery_init(&recovery, &leg->tracker, rank->request->recovery, error);
  recorder_skip_to(&rank->recorder, leg->trek->frame);
  while (ok && recovery.count.state == RECOVERY_GOING && !rank_must_stop(rank)) {
    ok = recovery_iterate(&recovery, error) && rank_listen(rank, error);
  }
  rank->account.recovery = recovery.count;
  recovery_free(&recovery);
  spell_end(rank, ACTIVITY_RECOVERY);
  return ok;
}

/* Measures the moves beside the leg's two cuts. */
static void moves_watch(Leg *leg) {
  Rank *rank = leg->rank;
  const Orders *orders = &rank->orders;
  const size_t done = leg->trek->frame - orders->first_frame,
               left = orders->end_frame - leg->trek->frame;
  if (rank->legs == 1 || (done > 1 && left > WATCHED_FRAMES)) {
    return;
  }
  Phase *spare = leg->trek->before;
  leg->trek->before = leg->trek->now;
  leg->trek->now = spare;
  lattice_sample(&rank->particles, rank->sim, leg->trek->now);
  Moves *moves = &rank->account.moves;
  const double move =
      done > 0 ? lattice_distance(&rank->particles, leg->trek->before, leg->trek->now) : 0;
  moves->first = done == 1 ? move : moves->first;
  moves->last = left == 1 ? move : moves->last;
  if (left == 0 && orders->goal) {
    moves->jump = lattice_distance(&rank->particles, leg->trek->before, orders->goal);
    moves->gap = lattice_distance(&rank->particles, leg->trek->now, orders->goal);
    rank->account.arrived = true;
  }
}

static bool frame_record(const Leg *leg, double seconds, Error *error) {
  Rank *rank = leg->rank;
  const double start = stopwatch_now();
  const bool ok = recorder_frame(&rank->recorder, error);
  const double writing = stopwatch_now() - start;
  rank->timing.output += writing;
  rank->account.frame_count += ok;
  return ok && rank_send_frame(rank, leg->trek->frame, seconds > 0 ? seconds + writing : 0, error);
}

/* Whether all has come that could bear on the next frame. */
static bool leg_is_informed(const Leg *leg) {
  const Orders *orders = &leg->rank->orders;
  const double next = frame_time(leg->scene, leg->trek->frame + 1);
  const double known = route_end(&leg->rank->route), approach = tracker_approach(leg->rank->sim);
  if (orders->end_frame == SIZE_MAX) {
    return known - next >= approach &&
           known >= frame_time(leg->scene, leg->trek->frame + 1 + WATCHED_FRAMES);
  }
  const double end = frame_time(leg->scene, orders->end_frame);
  return known >= end &&
         (orders->goal || orders->end_frame == frame_last(leg->scene) || end - next >= approach);
}

/* Moves on to the next frame, unless it must stop first. */
static bool frame_advance(Leg *leg, Error *error) {
  Rank *rank = leg->rank;
  const double until = frame_time(leg->scene, leg->trek->frame + 1);
  bool ok = true;
  while (ok && leg->tracks && !leg_is_informed(leg) && !rank_must_stop(rank)) {
    ok = rank_wait(rank, error);
  }
  route_forget(&rank->route, drape_sim_time(rank->sim));
  leg->tracker.goal =
      (Goal){frame_time(leg->scene, rank->orders.end_frame), &rank->particles, rank->orders.goal};
  const double start = stopwatch_now();
  while (ok && drape_sim_time(rank->sim) < until && !rank_must_stop(rank)) {
    ok = (leg->tracks ? tracker_step(&leg->tracker, until, error)
                      : sim_step(rank->sim, until, error)) &&
         rank_listen(rank, error);
  }
  const double seconds = stopwatch_now() - start;
  rank->timing.simulate += seconds;
  if (!ok || drape_sim_time(rank->sim) < until) {
    return ok;
  }
  leg->trek->frame++;
  moves_watch(leg);
  return rank->account.arrived || frame_record(leg, seconds, error);
}

static bool leg_begin(Leg *leg, Error *error) {
  Trek *trek = leg->trek;
  moves_watch(leg);
  if (trek->first) {
    memcpy(trek->first, trek->now, leg->rank->particles.node_count * sizeof *trek->first);
  }
  trek->under_way = true;
  return frame_record(leg, 0, error);
}

/* A checkpoint does not hold what the leader has heard of the frames. */
static bool leg_take_up(const Leg *leg, Error *error) {
  const Rank *rank = leg->rank;
  bool ok = true;
  for (size_t frame = rank->orders.first_frame; ok && frame < rank->recorder.frames; frame++) {
    ok = rank_send_frame(rank, frame, 0, error);
  }
  return ok;
}

static bool leg_simulate(Leg *leg, Error *error) {
  Rank *rank = leg->rank;
  spell_begin(rank, ACTIVITY_FINE);
  bool ok = (leg->trek->under_way ? leg_take_up(leg, error) : leg_begin(leg, error)) &&
            (leg->number == 0 || goal_send(leg, error));
  while (ok && leg->trek->frame < rank->orders.end_frame && !rank_must_stop(rank)) {
    ok = frame_advance(leg, error);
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

static bool leg_prepare(Leg *leg, Error *error) {
  Rank *rank = leg->rank;
  Trek *trek = leg->trek;
  rank->account.first_frame = rank->orders.first_frame;
  trek->frame = trek->under_way ? trek->frame : rank->orders.first_frame;
  if (!leg->tracks) {
    rank->orders.end_frame = frame_last(leg->scene);
  }
  return rank->legs == 1 || (trek_allocate(trek, &rank->particles, error) &&
                             tracker_init(&leg->tracker, rank->sim, &rank->route, error) &&
                             (leg->number == 0 || trek->under_way || leg_recover(leg, error)));
}

bool leg_run(Rank *rank, Error *error) {
  const size_t number = ((size_t)post_rank(rank->post) + rank->legs - 1) % rank->legs;
  bool ok = true;
  while (ok && number > 0 && !rank->orders.started && !rank_must_stop(rank)) {
    ok = rank_wait(rank, error);
  }
  if (!ok || (number > 0 && !rank->orders.started)) {
    return ok;
  }
  Leg leg = {rank, rank->sim->model.scene, &rank->trek, number, .tracks = !rank_leads(rank)};
  ok = leg_prepare(&leg, error) &&
       ((rank_must_stop(rank) && !rank->trek.under_way) || leg_simulate(&leg, error));
  if (rank->trek.frame < rank->orders.end_frame || rank->account.frame_count == 0) {
    rank->account.status = RUN_INTERRUPTED;
  }
  tracker_free(&leg.tracker);
  return ok;
}
