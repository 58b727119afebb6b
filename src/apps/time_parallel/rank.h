/* One process of a run: what it has, what it has been told, and the letters that it sends. */
#ifndef DRAPE_APPS_TIME_PARALLEL_RANK_H
#define DRAPE_APPS_TIME_PARALLEL_RANK_H

#include "apps/time_parallel/coarse.h"
#include "apps/time_parallel/logbook.h"
#include "apps/time_parallel/post.h"
#include "io/output/resumption.h"

/* What the user asked for. */
typedef struct {
  const char *folder;
  int threads; /* 0: OpenMP chooses */
  PartitionRule rule;
  int coarsening;      /* 0: the default */
  int recovery;        /* iterations, or RECOVERY_ESTIMATED */
  const char *options; /* those of the last three that were given, as in an RunIdentity */
  bool resume;
  bool timed; /* checkpoints are taken unasked */
} Request;

/* The driver's caller, which embeds this first. */
typedef struct Watcher Watcher;
struct Watcher {
  bool (*is_interrupted)(void);
  bool (*wants_checkpoint)(Watcher *watcher); /* true once for each */
  /* On the leader: often; and after each checkpoint, with NULL if it was written. */
  void (*show)(Watcher *watcher, const Logbook *book);
  void (*saved)(Watcher *watcher, const Error *failure);
};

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
  Checkpoint checkpoint;
  size_t awaited; /* legs; 0 between checkpoints */
  bool lacking;   /* a leg gave nothing */
} Muster;

typedef struct {
  Post *post;
  const Request *request;
  Watcher *watcher;
  RunIdentity identity;
  Resumption resumption;
  Sim *sim; /* fine */
  Recorder recorder;
  size_t legs; /* as planned */
  int coarsening;
  Route route;
  Lattice particles;
  Orders orders;
  Trek trek;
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
} Rank;

static inline bool rank_leads(const Rank *rank) {
  return post_rank(rank->post) == LEADER;
}

double rank_clock(const Rank *rank);
void spell_begin(Rank *rank, Activity activity);
void spell_end(Rank *rank, Activity activity);

/* Takes in the letters that have come, unless it has just done so; or does so after a doze. */
bool rank_listen(Rank *rank, Error *error);
bool rank_wait(Rank *rank, Error *error);
/* Whether it should simulate no further. */
bool rank_must_stop(const Rank *rank);

bool rank_send_stop(const Rank *rank, int to, Error *error);
/* On the leader: stops every rank, unless that has been done. The run counts as interrupted. */
bool rank_stop_all(Rank *rank, Error *error);
/* Of a frame that it has recorded, and that took this long to simulate; or 0. */
bool rank_send_frame(const Rank *rank, size_t frame, double seconds, Error *error);
bool rank_send_account(Rank *rank, Error *error);

#endif
