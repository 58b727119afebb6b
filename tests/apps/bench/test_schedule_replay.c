/* The model of the schedules, on cases that can be worked out on paper. */
#include "apps/bench/schedule_replay.h"
#include "support/check.h"

/* Seven blocks and two empty ones, over ten sweeps. Seconds are in proportion to list length. */
static Replay replay_of(Schedule schedule, int chunk, int threads) {
  size_t costs[] = {0, 500, 400, 0, 300, 100, 100, 100, 100};
  double seconds[] = {0, 5, 4, 0, 3, 1, 1, 1, 1};
  ProfilePeriod period = {9, costs, seconds, 10};
  const TeamProfile profile = {.periods = &period, .period_count = 1};
  Replay replay;
  Error error;
  assert_ok(replay_run(&replay, &profile, &(ScheduleVariant){"", schedule, chunk}, threads, &error),
            &error);
  assert_near(replay.mean, 16.0 / threads, 1e-12);
  return replay;
}

static void each_schedule_cuts_the_blocks_in_its_own_way(void **state) {
  (void)state;
  assert_near(replay_of(SCHEDULE_ACTIVE, 0, 2).busiest, 8, 0);
  assert_near(replay_of(SCHEDULE_STATIC, 0, 2).busiest, 13, 0);
  assert_near(replay_of(SCHEDULE_STATIC, 0, 4).busiest, 9, 0);
  assert_near(replay_of(SCHEDULE_DYNAMIC, 1, 2).busiest, 8, 0);
  assert_near(replay_of(SCHEDULE_DYNAMIC, 2, 2).busiest, 9, 0);
  assert_near(replay_of(SCHEDULE_DYNAMIC, 3, 2).busiest, 12, 0);
  assert_near(replay_of(SCHEDULE_GUIDED, 0, 2).busiest, 13, 0);
  assert_near(replay_of(SCHEDULE_GUIDED, 0, 2).chunks, 10 * 3 / 2.0, 0); /* of 4, 2 and 1 */
}

static void the_largest_block_bounds_any_number_of_threads(void **state) {
  (void)state;
  const Replay active = replay_of(SCHEDULE_ACTIVE, 0, 96);
  assert_near(active.work_busiest, 10 * 500, 0);
  assert_near(active.work_bound, 10 * 500, 0);
  assert_near(replay_of(SCHEDULE_STATIC, 0, 96).busiest, 5, 0);
}

static void a_projection_gives_back_the_overheads_that_it_was_fitted_to(void **state) {
  (void)state;
  const Replay two = replay_of(SCHEDULE_DYNAMIC, 1, 2), eight = replay_of(SCHEDULE_DYNAMIC, 1, 8);
  const Overheads overheads =
      overheads_fit(&two, (Breakdown){.serial = 3, .parallel = 5}, (Breakdown){.parallel = 1},
                    &(Breakdown){.busiest = 32});
  assert_near(replay_predict(&two, &overheads).total, 3 + 2 * 8 + 5, 1e-12);
  /* Joining takes three times as long, and each thread takes a quarter as many chunks. */
  assert_near(replay_predict(&eight, &overheads).parallel, 3 * 1 + 4 / 4.0, 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_schedule_cuts_the_blocks_in_its_own_way),
      cmocka_unit_test(the_largest_block_bounds_any_number_of_threads),
      cmocka_unit_test(a_projection_gives_back_the_overheads_that_it_was_fitted_to),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
