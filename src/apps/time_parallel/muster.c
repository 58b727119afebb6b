/* Taking a checkpoint of all ranks while they work, after Chandy and Lamport (1985).
 *
 * The leader keeps its coarse run, and at once calls on every leg. Letters arrive in order, so a
 * leg that hears the call has heard all that the leader had said until then, and no more. It sends
 * its state, and the leader writes one file when it has them all. What legs have told each other
 * and the leader, they tell again when they resume. */
#include "apps/cli/signals.h"
#include "apps/time_parallel/keeping.h"

bool muster_plead(Rank *rank, Error *error) {

  if (!rank->interrupted && signals_interrupted()) {
    rank->interrupted = true;
    return rank_send(rank, LEADER, TOPIC_PLEA_TO_STOP, NULL, 0, error);
  }
  return !checkpointer_is_due(&rank->checkpointer, signals_take_checkpoint_request()) ||
         rank_send(rank, LEADER, TOPIC_PLEA_TO_SAVE, NULL, 0, error);
}

bool muster_call(Rank *rank, Error *error) {
  Muster *muster = &rank->muster;
  if (muster->awaited > 0 || rank->book.status != RUN_FINISHED ||
      rank->account.status == RUN_FAILED) {
    return true;
  }
  *muster = (Muster){0};
  const Section *root = checkpointer_begin(&rank->checkpointer, rank->sim);
  rank->elapsed = rank_clock(rank);
  Error failure;
  if (!share_keep(rank, root, &failure) || (rank->legs > 1 && !scout_keep(rank, root, &failure))) {
    checkpointer_commit(&rank->checkpointer, &failure, &rank->progress);
    return true;
  }
  bool ok = true;
  for (; ok && muster->awaited < rank->legs; muster->awaited++) {
    ok = rank_send(rank, (int)muster->awaited, TOPIC_MUSTER, NULL, 0, error);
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
  const Section leg = section_open(&rank->checkpointer.checkpoint.root, "leg");
  muster->lacking |= answer->bytes.count == 0;
  if (!muster->lacking) {
    section_put_records(&leg, answer);
  }
  section_close(&leg);
  if (--muster->awaited == 0) {
    const Error failure = {DRAPE_FAILED, "a rank could not give its state"};
    checkpointer_commit(&rank->checkpointer, muster->lacking ? &failure : NULL, &rank->progress);
  }
}
