/* Letters between ranks. This is all that the driver needs of MPI. Nothing here spins: a rank that
 * waits is asleep. */
#ifndef DRAPE_APPS_TIME_PARALLEL_POST_H
#define DRAPE_APPS_TIME_PARALLEL_POST_H

#include "base/byte_buffer.h"
#include "base/error.h"

typedef enum {
  TOPIC_NONE,
  /* From the coarse run to a leg: */
  TOPIC_WAYPOINT,
  TOPIC_START, /* its first frame, and the coarse state there */
  TOPIC_END,   /* the frame at which it ends */
  /* From a leg to the one before: */
  TOPIC_GOAL,
  /* To the leader: */
  TOPIC_FRAME,
  TOPIC_ACCOUNT, /* when a rank has done simulating, and again when it has done writing */
  TOPIC_PLEA_TO_SAVE,
  TOPIC_PLEA_TO_STOP,
  TOPIC_LEG, /* its state, for a checkpoint */
  /* From the leader: */
  TOPIC_MUSTER,
  TOPIC_STOP,
  TOPIC_FINISH,
} Topic;

typedef struct {
  Topic topic;
  int from;
  ByteBuffer buffer; /* the receiver frees it */
} Letter;

typedef struct Post Post;

/* Once in a process, on the thread that will use it. NULL if memory ran out. */
Post *post_open(void);
/* Waits for all ranks, and drops the letters that were never read. */
void post_close(Post *post);
/* Ends all ranks at once, with an exit status. */
void post_abort(drape_status status);

int post_rank(const Post *post);
int post_size(const Post *post);

/* Takes the buffer over, even if it fails, and does not wait. Letters from one rank to another
 * arrive in order. */
bool post_send(Post *post, int to, Topic topic, ByteBuffer *buffer, Error *error);
/* Does not wait either: the topic is TOPIC_NONE if no letter has come. */
bool post_receive(Post *post, Letter *letter, Error *error);
/* Whether any letter of this rank's had still to be received, at the last post_receive. */
bool post_is_sending(const Post *post);
/* Sleeps for a moment, which is the longer the longer nothing has come. */
void post_doze(Post *post);
/* The least of the values that all ranks give. */
int post_least(Post *post, int value);

#endif
