/* One process of a run that is parallel in time, after Liang (2018). docs/mpi.md describes it. */
#ifndef DRAPE_APPS_TIME_PARALLEL_RANK_H
#define DRAPE_APPS_TIME_PARALLEL_RANK_H

#include "apps/time_parallel/coarse.h"
#include "apps/time_parallel/logbook.h"
#include "apps/time_parallel/options.h"
#include "apps/time_parallel/post.h"
#include "io/output/checkpointer.h"

/* How a run ends, as the leader tells each rank. */
typedef struct {
  bool given, writes_final;
  Framing framing; /* of all frames */
} Finish;

/* What letters have told a rank. */
typedef struct {
  bool started;
  size_t first_frame;
  ByteBuffer state; /* coarse, at that frame */
  size_t end_frame; /* SIZE_MAX until it is known */
  Phase *goal;      /* on the lattice of all particles; NULL until it is known */
  bool stopped;
  Finish finish;
} Orders;

/* How far a rank has come on its leg. The phases are on the lattice of all particles. */
typedef struct {
  bool under_way;      /* it has recorded its first frame */
  size_t frame;        /* the last that the cloth has reached */
  Phase *first;        /* at its first frame */
  Phase *now, *before; /* at the last two frames that were watched */
} Trek;

/* How far the coarse run has come: whole frames, and waypoints within the next. */
typedef struct {
  size_t frames, waypoints;
} Scouted;

/* A checkpoint that the leader is gathering. */
typedef struct {
  size_t awaited; /* legs; 0 between checkpoints */
  bool lacking;   /* a leg gave nothing */
} Muster;

typedef struct {
  Post *post;
  const MpiOptions *options;
  Checkpointer checkpointer;
  Sim *sim; /* fine */
  Recorder recorder;
  size_t legs; /* as planned */
  int coarsening;
  Route route;
  Lattice particles;
  Orders orders;
  Trek trek;
  Tracker tracker;
  Account account;
  bool interrupted; /* the leader has been told of a signal */
  double origin;    /* on the stopwatch: when all ranks were ready, less `elapsed` */
  double elapsed;   /* on the leader's clock, at the last checkpoint */
  double listened;  /* on the rank's clock */
  Timing timing;
  Logbook book; /* these are used only by the leader */
  Coarse coarse;
  Scouted scouted;
  Muster muster;
  Progress progress;
} Rank;

static inline bool rank_leads(const Rank *rank) {
  return post_rank(rank->post) == LEADER;
}

/* driver.c. Every rank makes these two calls. */
/* All that can find the input bad; the scene must have a duration. This does not talk to the other
 * ranks, which must agree that it went well before any goes on. The rank starts with its first two
 * members set and the rest zero, and needs rank_free even after a failure. */
bool driver_prepare(Rank *rank, const Scene *scene, Error *error);

/* Simulates, and writes all that can be written. The leader's logbook then says how the run ended.
 * This fails only if the ranks have lost touch, and the job must then be aborted. */
bool driver_run(Rank *rank, Error *error);

/* rank.c */

double rank_clock(const Rank *rank);
void spell_begin(Rank *rank, Activity activity);
void spell_end(Rank *rank, Activity activity);

/* Takes in the letters that have come, unless it has just done so; or does so after a doze. */
bool rank_listen(Rank *rank, Error *error);
bool rank_wait(Rank *rank, Error *error);
/* Drives the coarse or the fine run, and listens after each step. It ends early if told to stop. */
bool rank_drive(Rank *rank, Run run, Error *error);

/* Sends a copy of the data, which may be NULL if there is none. */
bool rank_send(const Rank *rank, int to, Topic topic, const void *data, size_t size, Error *error);
/* On the leader: stops every rank, unless that has been done. The run counts as interrupted. */
bool rank_stop_all(Rank *rank, Error *error);
/* Of a frame that it has recorded, and that took this long to simulate; or 0. */
bool rank_send_frame(const Rank *rank, size_t frame, double seconds, Error *error);
bool rank_send_account(Rank *rank, Error *error);

/* coarse_run.c and fine_run.c */

/* Makes the coarse simulation, and sets the coarsening. That is less than was asked for if so
 * coarse a mesh would start by crossing something. */
bool scout_prepare(Rank *rank, Error *error);
/* Runs to the last cut, where the leader is given its own start; or until it must stop. */
bool scout_run(Rank *rank, Error *error);

/* Waits for its start, recovers the detail, and simulates to its end; or until it must stop. The
 * rank's status becomes RUN_INTERRUPTED if it leaves frames undone. */
bool leg_run(Rank *rank, Error *error);

/* distributed_checkpoint.c. These fail only if a letter cannot be sent. A checkpoint that fails is
 * only a warning. */

/* Passes a signal or the timer's end on to the leader. */
bool muster_plead(Rank *rank, Error *error);
/* On the leader. It does nothing during another muster, or once the run is stopping. */
bool muster_call(Rank *rank, Error *error);
bool muster_answer(Rank *rank, Error *error);
/* On the leader: takes in an answer, and writes the file after the last. */
void muster_take(Rank *rank, const ByteBuffer *answer);

#endif
