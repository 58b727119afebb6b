/* What the leader, rank 0, learns of the whole run. Times are wall-clock seconds from the moment at
 * which all ranks were ready. */
#ifndef DRAPE_APPS_TIME_PARALLEL_LOGBOOK_H
#define DRAPE_APPS_TIME_PARALLEL_LOGBOOK_H

#include "apps/time_parallel/partition.h"
#include "apps/time_parallel/recovery.h"
#include "io/output/recorder.h"

enum { LEADER = 0 };
enum { ACCOUNT_SIMULATED = 1, ACCOUNT_WRITTEN }; /* how many a rank has sent by then */

typedef enum {
  ACTIVITY_COARSE,
  ACTIVITY_RECOVERY, /* with the upsampling */
  ACTIVITY_FINE,
  ACTIVITY_OUTPUT, /* pictures and the final state */
  ACTIVITY_COUNT
} Activity;

typedef struct {
  double begin, end; /* both 0 if it never began */
} Spell;

/* Each is the largest move of any particle, in metres. */
typedef struct {
  double first; /* from the leg's first frame to the next */
  double last;  /* to the last frame that it writes, from the one before */
  double jump;  /* from there to the next leg's first frame */
  double gap;   /* to that frame, from where this leg arrives at the same time */
} Moves;

/* What a rank tells of itself. */
typedef struct {
  RunStatus status;
  Error error; /* if it failed */
  Spell spells[ACTIVITY_COUNT];
  double waiting, cpu; /* s */
  size_t first_frame, frame_count;
  RecoveryCount recovery;
  Moves moves;
  bool arrived; /* at a cut, so all the moves are known */
  Framing framing;
} Account;

typedef struct {
  json_t *record;      /* for the report; NULL until the frame is written */
  double coarse, fine; /* when each run reached it */
} Entry;

typedef struct {
  const Scene *scene;
  Partition partition;
  int coarsening;
  size_t postponed; /* frames at which a cut was due, but upsampling would have crossed */
  Entry *entries;   /* [partition.last_frame + 1] */
  size_t written;   /* frames */
  int ranks;
  Account *accounts; /* [ranks] */
  int *heard;        /* [ranks]: how many accounts each has sent */
  RunStatus status;
  Error failure; /* of the first rank to fail */
} Logbook;

/* Free it even after a failure. */
bool logbook_init(Logbook *book, const Scene *scene, PartitionRule rule, int ranks, Error *error);
void logbook_free(Logbook *book);

/* The first failure is the one kept. */
void logbook_fail(Logbook *book, const Error *failure);
void logbook_add_account(Logbook *book, int rank, const Account *account);
/* The first rank that has sent fewer accounts than this; or -1. */
int logbook_awaited(const Logbook *book, int accounts);

/* The leader makes the coarse run, and then takes the last leg. */
static inline int leg_rank(size_t leg, size_t legs) {
  return (int)((leg + 1) % legs);
}

static inline const Account *logbook_leg(const Logbook *book, size_t leg) {
  return &book->accounts[leg_rank(leg, book->partition.legs)];
}

/* Whether the cloth visibly jumps at the cut where a leg begins. */
bool logbook_pops(const Logbook *book, size_t leg);

/* Writes the reports and timeline.png. */
bool logbook_write(const Logbook *book, const Recorder *recorder, const Timing *timing,
                   Error *error);

#endif
