/* The leader's coarse run. It goes ahead, tells each leg its route, and makes the cuts. */
#include "apps/time_parallel/rank.h"

#include "base/stopwatch.h"

static const double LEAST_WAYPOINTS = 5; /* a period; there is also one at every frame */

bool scout_prepare(Rank *rank, Error *error) {
  const Readiness readiness = rank->checkpointer.resumes ? SIM_BLANK : SIM_PLACED;
  while (!coarse_init(&rank->coarse, rank->sim, rank->coarsening, readiness, error)) {
    if (rank->coarsening == 1) {
      return false;
    }
    rank->coarsening /= 2;
  }
  rank->book.coarsening = rank->coarsening;
  return true;
}

/* The rank of the leg that began last. */
static int follower(const Rank *rank) {
  return leg_rank(rank->book.partition.begun - 1, rank->legs);
}

/* The latest waypoint is 0 `back`. */
static bool waypoint_send(const Rank *rank, size_t back, Error *error) {
  const Route *route = &rank->route;
  ByteBuffer buffer = {0};
  route_pack(route, &route->points.items[route->points.count - 1 - back], &buffer);
  return post_send(rank->post, follower(rank), TOPIC_WAYPOINT, &buffer, error);
}

/* A leg needs the two waypoints that lead up to its start. The leader has them already. */
static bool start_send(const Rank *rank, size_t frame, Error *error) {
  ByteBuffer buffer = {0};
  buffer_put_count(&buffer, frame);
  const bool ok = (follower(rank) == LEADER ||
                   (waypoint_send(rank, 1, error) && waypoint_send(rank, 0, error))) &&
                  sim_pack(rank->coarse.sim, &buffer, error) &&
                  post_send(rank->post, follower(rank), TOPIC_START, &buffer, error);
  buffer_free(&buffer);
  return ok;
}

static bool coarse_advance(Rank *rank, double until, Error *error) {
  Sim *sim = rank->coarse.sim;
  if (!rank_drive(rank, run_to_time(sim, until), error)) {
    return false;
  }
  route_forget(&rank->route, until);
  return route_sample(&rank->route, sim, error);
}

/* Sends all the frame's waypoints but the last. */
static bool frame_scout(Rank *rank, size_t frame, Error *error) {
  const double start = stopwatch_now();
  const double from = frame_time(rank->sim->model.scene, frame - 1);
  const double to = frame_time(rank->sim->model.scene, frame);
  const long parts = lround(ceil((to - from) * LEAST_WAYPOINTS / rank->sim->model.period));
  bool ok = true;
  for (size_t *done = &rank->scouted.waypoints;
       ok && (long)*done + 1 < parts && !rank->orders.stopped; ++*done) {
    ok = coarse_advance(rank, from + (to - from) * (double)(*done + 1) / (double)parts, error) &&
         (rank->orders.stopped || waypoint_send(rank, 0, error));
  }
  ok = ok && coarse_advance(rank, to, error);
  partition_note_coarse(&rank->book.partition, frame, stopwatch_now() - start);
  rank->book.entries[frame].coarse = rank_clock(rank);
  return ok;
}

/* A leg learns of its end before it has the route up to there. So what it does at any time never
 * depends on when letters come. */
static bool frame_decide(Rank *rank, size_t frame, Error *error) {
  Partition *partition = &rank->book.partition;
  const bool due = partition_is_due(partition, frame);
  bool cutting = false;
  if (due && !coarse_is_clear(&rank->coarse, rank->sim, &cutting, error)) {
    return false;
  }
  rank->book.postponed += due && !cutting;
  if (((cutting || frame == partition->last_frame) &&
       !rank_send(rank, follower(rank), TOPIC_END, &frame, sizeof frame, error)) ||
      !waypoint_send(rank, 0, error)) {
    return false;
  }
  if (cutting) {
    partition_cut(partition, frame);
  }
  return !cutting || start_send(rank, frame, error);
}

bool scout_run(Rank *rank, Error *error) {
  const Partition *partition = &rank->book.partition;
  spell_begin(rank, ACTIVITY_COARSE);
  bool ok = rank->checkpointer.resumes ||
            (route_sample(&rank->route, rank->coarse.sim, error) && waypoint_send(rank, 0, error));
  for (size_t frame = rank->scouted.frames + 1;
       ok && frame <= partition->last_frame && !partition_is_done(partition) &&
       !rank->orders.stopped;
       frame++) {
    ok = frame_scout(rank, frame, error) &&
         (rank->orders.stopped || frame_decide(rank, frame, error));
    rank->scouted = (Scouted){.frames = frame};
    spell_end(rank, ACTIVITY_COARSE);
  }
  /* Cuts that were put off until the end leave ranks without a leg. */
  for (size_t leg = partition->begun; ok && leg < rank->legs; leg++) {
    ok = rank_send(rank, leg_rank(leg, rank->legs), TOPIC_STOP, NULL, 0, error);
  }
  coarse_free(&rank->coarse);
  return ok;
}
