#include "apps/time_parallel/muster.h"

#include "apps/time_parallel/keeping.h"

bool muster_plead(Rank *rank, Error *error) {
  Watcher *watcher = rank->watcher;
  if (!rank->interrupted && watcher->is_interrupted()) {
    rank->interrupted = true;
    return post_send(rank->post, LEADER, TOPIC_PLEA_TO_STOP, &(ByteBuffer){0}, error);
  }
  return !watcher->wants_checkpoint(watcher) ||
         post_send(rank->post, LEADER, TOPIC_PLEA_TO_SAVE, &(ByteBuffer){0}, error);
}

static void muster_end(Rank *rank, const Error *failure) {
  checkpoint_free(&rank->muster.checkpoint);
  rank->watcher->saved(rank->watcher, failure);
}

bool muster_call(Rank *rank, Error *error) {
  Muster *muster = &rank->muster;
  if (muster->awaited > 0 || rank->book.status != RUN_FINISHED ||
      rank->account.status == RUN_FAILED) {
    return true;
  }
  *muster = (Muster){0};
  const Section *root = &muster->checkpoint.root;
  checkpoint_begin(&muster->checkpoint, &rank->identity, rank->sim->model.solver.simd);
  rank->elapsed = rank_clock(rank);
  Error failure;
  if (!share_keep(rank, root, &failure) || (rank->legs > 1 && !scout_keep(rank, root, &failure))) {
    muster_end(rank, &failure);
    return true;
  }
  bool ok = true;
  for (; ok && muster->awaited < rank->legs; muster->awaited++) {
    ok = post_send(rank->post, (int)muster->awaited, TOPIC_MUSTER, &(ByteBuffer){0}, error);
  }
  return ok;
}

/* The answer is empty if the rank has no state to give. */
bool muster_answer(Rank *rank, Error *error) {
  ByteBuffer answer = {0};
  const Section section = section_to_write(&answer);
  size_t number = (size_t)post_rank(rank->post);
  section_count(&section, "rank", &number, INT_MAX);
  Error ignored;
  if (rank->account.status == RUN_FAILED || !leg_keep(rank, rank_leads(rank), &section, &ignored) ||
      answer.bytes.count > INT_MAX) {
    buffer_free(&answer);
  }
  return post_send(rank->post, LEADER, TOPIC_LEG, &answer, error);
}

void muster_take(Rank *rank, const ByteBuffer *answer) {
  Muster *muster = &rank->muster;
  const Section leg = section_open(&muster->checkpoint.root, "leg");
  muster->lacking |= answer->bytes.count == 0;
  if (!muster->lacking) {
    section_put_records(&leg, answer);
  }
  section_close(&leg);
  if (--muster->awaited > 0) {
    return;
  }
  Error failure;
  const bool ok = muster->lacking
                      ? error_fail(&failure, "a rank could not give its state")
                      : checkpoint_write(&muster->checkpoint, rank->resumption.path.text, &failure);
  muster_end(rank, ok ? NULL : &failure);
}
