/* MPI's blocking calls spin, so only its immediate ones are used. An error in MPI itself ends the
 * job, by MPI's default handler. */
#include "apps/time_parallel/post.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <time.h>

enum { SHORTEST_DOZE = 100000, LONGEST_DOZE = 5000000 }; /* ns */
enum { NO_RANK = -1 };

typedef struct {
  MPI_Request request;
  ByteBuffer buffer;
} Sending;

struct Post {
  int rank, size;
  LIST(Sending) sendings;
  Letter coming; /* being received, unless it is from NO_RANK */
  MPI_Request receipt;
  long doze; /* ns */
};

Post *post_open(void) {
  int support = 0;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &support);
  Post *post = calloc(1, sizeof *post);
  if (post) {
    *post = (Post){.coming.from = NO_RANK, .doze = SHORTEST_DOZE};
    MPI_Comm_rank(MPI_COMM_WORLD, &post->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &post->size);
  }
  return post;
}

void post_abort(drape_status status) {
  MPI_Abort(MPI_COMM_WORLD, (int)status);
}

int post_rank(const Post *post) {
  return post->rank;
}

int post_size(const Post *post) {
  return post->size;
}

static bool request_is_done(MPI_Request *request) {
  int done = 0;
  MPI_Test(request, &done, MPI_STATUS_IGNORE);
  return done;
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows only of requests that are waited for

/* A synchronous send is done only once it has been received, which post_close relies on. */
bool post_send(Post *post, int to, Topic topic, ByteBuffer *buffer, Error *error) {
  const size_t size = buffer->bytes.count;
  if (buffer->broken || size > INT_MAX || !LIST_ADD(post->sendings, (Sending){.buffer = *buffer})) {
    buffer_free(buffer);
    return size > INT_MAX ? error_fail(error, "a message of %zu bytes is too long for MPI", size)
                          : error_memory(error);
  }
  MPI_Issend(buffer->bytes.items, (int)size, MPI_BYTE, to, (int)topic, MPI_COMM_WORLD,
             &post->sendings.items[post->sendings.count - 1].request);
  *buffer = (ByteBuffer){0};
  return true;
}

static void sendings_tend(Post *post) {
  size_t kept = 0;
  for (size_t k = 0; k < post->sendings.count; k++) {
    Sending *sending = &post->sendings.items[k];
    if (request_is_done(&sending->request)) {
      buffer_free(&sending->buffer);
    } else {
      post->sendings.items[kept++] = *sending;
    }
  }
  post->sendings.count = kept;
}

/* A probe that finds nothing lets MPI take in what has come, so it is worth a second. */
static bool receipt_begin(Post *post, Error *error) {
  MPI_Status status;
  int found = 0, size = 0;
  for (int tries = 0; tries < 2 && !found; tries++) {
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
  }
  if (!found) {
    return true;
  }
  MPI_Get_count(&status, MPI_BYTE, &size);
  Letter letter = {.topic = (Topic)status.MPI_TAG, .from = status.MPI_SOURCE};
  if (!LIST_RESIZE(letter.buffer.bytes, (size_t)size)) {
    return error_memory(error);
  }
  MPI_Irecv(letter.buffer.bytes.items, size, MPI_BYTE, letter.from, status.MPI_TAG, MPI_COMM_WORLD,
            &post->receipt);
  post->coming = letter;
  return true;
}

bool post_receive(Post *post, Letter *letter, Error *error) {
  *letter = (Letter){.topic = TOPIC_NONE};
  sendings_tend(post);
  if (post->coming.from == NO_RANK && !receipt_begin(post, error)) {
    return false;
  }
  if (post->coming.from != NO_RANK) {
    post->doze = SHORTEST_DOZE;
    if (request_is_done(&post->receipt)) {
      *letter = post->coming;
      post->coming = (Letter){.from = NO_RANK};
    }
  }
  return true;
}

bool post_is_sending(const Post *post) {
  return post->sendings.count > 0;
}

void post_doze(Post *post) {
  nanosleep(&(struct timespec){.tv_nsec = post->doze}, NULL);
  post->doze = 2 * post->doze < LONGEST_DOZE ? 2 * post->doze : LONGEST_DOZE;
}

int post_least(Post *post, int value) {
  int least = value;
  MPI_Request request;
  MPI_Iallreduce(&value, &least, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
  for (post->doze = SHORTEST_DOZE; !request_is_done(&request);) {
    post_doze(post);
  }
  return least;
}

static void letter_drop(Post *post) {
  Letter letter;
  Error error;
  if (!post_receive(post, &letter, &error)) {
    post_abort(error.status);
  }
  if (letter.topic == TOPIC_NONE) {
    post_doze(post);
  }
  buffer_free(&letter.buffer);
}

/* A rank enters the barrier once all its letters have been received, and reads on until it ends. */
void post_close(Post *post) {
  while (post_is_sending(post)) {
    letter_drop(post);
  }
  MPI_Request plane;
  MPI_Ibarrier(MPI_COMM_WORLD, &plane);
  while (!request_is_done(&plane) || post->coming.from != NO_RANK) {
    letter_drop(post);
  }
  free(post->sendings.items);
  free(post);
  MPI_Finalize();
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
