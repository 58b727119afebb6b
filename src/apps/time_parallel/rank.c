#include "apps/time_parallel/rank.h"

#include <stdlib.h>

#include "base/stopwatch.h"

/* In seconds. MPI may give up the core at each look, which would slow a run of short steps. */
static const double LISTENING_INTERVAL = 5e-3;

/* The head of a letter about a frame. Its record follows, as JSON. */
typedef struct {
  size_t number;
  double seconds, finished;
} FrameNews;

double rank_clock(const Rank *rank) {
  return stopwatch_now() - rank->origin;
}

void spell_begin(Rank *rank, Activity activity) {
  Spell *spell = &rank->account.spells[activity];
  spell->begin = spell->begin > 0 ? spell->begin : rank_clock(rank); /* it may be resuming */
}

void spell_end(Rank *rank, Activity activity) {
  rank->account.spells[activity].end = rank_clock(rank);
}

bool rank_send(const Rank *rank, int to, Topic topic, const void *data, size_t size, Error *error) {
  ByteBuffer buffer = {0};
  if (data) {
    buffer_put(&buffer, data, size);
  }
  return post_send(rank->post, to, topic, &buffer, error);
}

bool rank_send_frame(const Rank *rank, size_t frame, double seconds, Error *error) {
  const json_t *records = rank->recorder.report.frames;
  char *text = json_dumps(json_array_get(records, frame - rank->orders.first_frame), JSON_COMPACT);
  if (!text) {
    return error_memory(error);
  }
  const FrameNews news = {frame, seconds, rank_clock(rank)};
  ByteBuffer buffer = {0};
  BUFFER_PUT(&buffer, &news, 1);
  BUFFER_PUT(&buffer, text, strlen(text));
  free(text);
  return post_send(rank->post, LEADER, TOPIC_FRAME, &buffer, error);
}

static bool frame_take(Logbook *book, Letter *letter, Error *error) {
  ByteBuffer *buffer = &letter->buffer;
  FrameNews news = {0};
  BUFFER_GET(buffer, &news, 1);
  Entry *entry = &book->entries[news.number];
  if (entry->record) {
    return error_fail(error, "frame %zu was written twice", news.number);
  }
  entry->record =
      json_loadb((const char *)buffer->bytes.items + buffer->read, buffer_left(buffer), 0, NULL);
  entry->fine = entry->fine > 0 ? entry->fine : news.finished;
  book->written++;
  if (news.seconds > 0) {
    partition_note_fine(&book->partition, news.number, news.seconds);
  }
  return (json_object_set_new(entry->record, "frame", json_integer((json_int_t)news.number)) == 0 &&
          json_object_set_new(entry->record, "rank", json_integer(letter->from)) == 0) ||
         error_memory(error);
}

bool rank_send_account(Rank *rank, Error *error) {
  rank->account.cpu = (double)clock() / CLOCKS_PER_SEC;
  rank->account.framing = rank->recorder.framing;
  return rank_send(rank, LEADER, TOPIC_ACCOUNT, &rank->account, sizeof rank->account, error);
}

bool rank_stop_all(Rank *rank, Error *error) {
  Logbook *book = &rank->book;
  const bool is_news = book->status == RUN_FINISHED;
  book->status = is_news ? RUN_INTERRUPTED : book->status;
  bool ok = true;
  for (int to = 0; ok && is_news && to < book->ranks; to++) {
    ok = rank_send(rank, to, TOPIC_STOP, NULL, 0, error);
  }
  return ok;
}

static bool account_take(Rank *rank, Letter *letter, Error *error) {
  Account account = {0};
  BUFFER_GET(&letter->buffer, &account, 1);
  const bool ok = account.status == RUN_FINISHED || rank_stop_all(rank, error);
  logbook_add_account(&rank->book, letter->from, &account);
  return ok;
}

/* Once all legs are done, the run is left to finish. */
static bool plea_take(Rank *rank, Topic plea, Error *error) {
  return logbook_awaited(&rank->book, ACCOUNT_SIMULATED) < 0 ||
         (muster_call(rank, error) && (plea == TOPIC_PLEA_TO_SAVE || rank_stop_all(rank, error)));
}

static bool goal_take(Rank *rank, ByteBuffer *buffer, Error *error) {
  if (rank->orders.goal) { /* from a checkpoint */
    return true;
  }
  rank->orders.goal = lattice_phases(&rank->particles);
  if (!rank->orders.goal) {
    return error_memory(error);
  }
  BUFFER_GET(buffer, rank->orders.goal, rank->particles.node_count);
  return true;
}

static bool letter_take(Rank *rank, Letter *letter, Error *error) {
  Orders *orders = &rank->orders;
  switch (letter->topic) {
  case TOPIC_WAYPOINT:
    return route_unpack(&rank->route, &letter->buffer, error);
  case TOPIC_GOAL:
    return goal_take(rank, &letter->buffer, error);
  case TOPIC_FRAME:
    return frame_take(&rank->book, letter, error);
  case TOPIC_ACCOUNT:
    return account_take(rank, letter, error);
  case TOPIC_PLEA_TO_SAVE:
  case TOPIC_PLEA_TO_STOP:
    return plea_take(rank, letter->topic, error);
  case TOPIC_MUSTER:
    return muster_answer(rank, error);
  case TOPIC_LEG:
    muster_take(rank, &letter->buffer);
    break;
  case TOPIC_START:
    orders->started = true;
    orders->first_frame = buffer_get_count(&letter->buffer);
    orders->state = letter->buffer;
    letter->buffer = (ByteBuffer){0};
    break;
  case TOPIC_END:
    BUFFER_GET(&letter->buffer, &orders->end_frame, 1);
    break;
  case TOPIC_STOP:
    orders->stopped = true;
    break;
  case TOPIC_FINISH:
    BUFFER_GET(&letter->buffer, &orders->finish, 1);
    break;
  case TOPIC_NONE:
    break;
  }
  return true;
}

static bool letters_take(Rank *rank, Error *error) {
  Letter letter = {0};
  bool ok = muster_plead(rank, error);
  do {
    ok = ok && post_receive(rank->post, &letter, error) && letter_take(rank, &letter, error) &&
         (!letter.buffer.broken ||
          error_fail(error, "a message from rank %d does not fit this scene", letter.from));
    buffer_free(&letter.buffer);
  } while (ok && letter.topic != TOPIC_NONE);
  rank->listened = rank_clock(rank);
  const Logbook *book = &rank->book;
  const size_t frames = book->partition.last_frame + 1;
  if (rank_leads(rank) && book->written < frames) {
    progress_update(&rank->progress, (double)book->written / (double)frames,
                    "%zu of %zu frames, %zu of %zu segments begun", book->written, frames,
                    book->partition.begun, book->partition.legs);
  }
  return ok;
}

bool rank_listen(Rank *rank, Error *error) {
  return rank_clock(rank) - rank->listened < LISTENING_INTERVAL || letters_take(rank, error);
}

bool rank_wait(Rank *rank, Error *error) {
  const double start = stopwatch_now();
  post_doze(rank->post);
  rank->account.waiting += stopwatch_now() - start;
  return letters_take(rank, error);
}

typedef struct {
  Run run; /* first, so that its functions can find the rest */
  Rank *rank;
  bool listened; /* without a failure */
} RankRun;

static bool step_listen(Run *run, Error *error) {
  RankRun *own = (RankRun *)run;
  own->listened = rank_listen(own->rank, error);
  run->stopped = own->rank->orders.stopped;
  return own->listened;
}

bool rank_drive(Rank *rank, Run run, Error *error) {
  RankRun own = {run, rank, true};
  own.run.after_step = step_listen;
  own.run.stopped = rank->orders.stopped;
  const bool ok = run_drive(&own.run, error);
  if (!ok && own.listened && run.sim == rank->coarse.sim) {
    const Error cause = *error;
    error_fail(error, "in the coarse run, %s%s", cause.message,
               rank->coarsening > 1 ? "; a smaller --coarsen may help" : "");
  }
  return ok;
}
