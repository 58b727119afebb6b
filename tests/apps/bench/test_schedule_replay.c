/* The model of the schedules, on cases that can be worked out on paper. */
#include "apps/bench/schedule_replay.h"
#include "support/check.h"

enum { BLOCKS = 9 };

/* One sweep over seven blocks and two empty ones, with a second for each 100 of list length. In any
 * second stage, every block needs the largest. */
static TeamProfile profile_of(int stages) {
  static const size_t COSTS[BLOCKS] = {0, 500, 400, 0, 300, 100, 100, 100, 100};
  TaskGraph graph = {0};
  graph_add_loop(&graph);
  for (int block = 0; block < BLOCKS; block++) {
    graph_add_item(&graph, (WorkItem){COSTS[block], NO_NODE, .twin = NO_ITEM});
  }
  for (int stage = 0; stage < stages; stage++) {
    graph_add_stage(&graph, (Stage){.bytes = 10});
    for (uint32_t block = 0; stage > 0 && block < BLOCKS; block++) {
      graph_add_need(&graph, block, (Task){0, 1});
    }
  }
  TeamProfile profile;
  Error error;
  assert_ok(profile_init(&profile, 1, true, &error), &error);
  profile_begin_sweep(&profile, (SweepRecord){SWEEP_GRAPH, ALL_STAGES, .count = graph.task_count},
                      &graph);
  for (size_t task = 0; task < graph.task_count; task++) {
    profile_add_task(&profile, task, 0, (double)COSTS[task % BLOCKS] / 100);
  }
  graph_free(&graph);
  return profile;
}

/* The sweep's seconds, without those of planning it. */
static double seconds_on(Machine machine, ScheduleVariant variant, int stages) {
  TeamProfile profile = profile_of(stages);
  Breakdown seconds;
  Error error;
  machine.scale = 1;
  machine.bandwidth = machine.bandwidth > 0 ? machine.bandwidth : INFINITY;
  assert_ok(replay_run(&seconds, &profile, &variant, &machine, &error), &error);
  assert_near(seconds.mean_busy, 16.0 * stages / machine.threads, 1e-12);
  profile_free(&profile);
  return seconds.busiest + seconds.parallel;
}

static double seconds_under(Schedule schedule, int chunk, int threads) {
  return seconds_on((Machine){.threads = threads}, (ScheduleVariant){"", schedule, chunk, false},
                    1);
}

static const ScheduleVariant ACTIVE = {.schedule = SCHEDULE_ACTIVE},
                             STATIC = {.schedule = SCHEDULE_STATIC};

static void each_schedule_cuts_the_blocks_in_its_own_way(void **state) {
  (void)state;
  assert_near(seconds_under(SCHEDULE_ACTIVE, 0, 2), 8, 0);
  assert_near(seconds_under(SCHEDULE_STATIC, 0, 2), 13, 0);
  assert_near(seconds_under(SCHEDULE_STATIC, 0, 4), 9, 0);
  assert_near(seconds_under(SCHEDULE_DYNAMIC, 1, 2), 8, 0);
  assert_near(seconds_under(SCHEDULE_DYNAMIC, 2, 2), 9, 0);
  assert_near(seconds_under(SCHEDULE_DYNAMIC, 3, 2), 12, 0);
  assert_near(seconds_under(SCHEDULE_GUIDED, 0, 2), 13, 0);
  const ScheduleVariant over_all = {.schedule = SCHEDULE_STATIC, .visits_empty = true};
  assert_near(seconds_on((Machine){.threads = 2}, over_all, 1), 12, 0);
}

static void the_largest_block_bounds_any_number_of_threads(void **state) {
  (void)state;
  TeamProfile profile = profile_of(1);
  Balance balance;
  Error error;
  assert_ok(replay_balance(&balance, &profile, 96, &error), &error);
  assert_near(balance.busiest, 500, 0);
  assert_near(balance.bound, 500, 0);
  assert_near(balance.mean, 1600.0 / 96, 1e-12);
  assert_near(seconds_under(SCHEDULE_STATIC, 0, 96), 5, 0);
  profile_free(&profile);
}

/* On 64 threads a barrier is six doublings. The largest block need not wait for itself. */
static void a_stage_costs_openmp_a_barrier_and_active_only_a_wait(void **state) {
  (void)state;
  Machine machine = {64, .latencies.barrier = 1};
  assert_near(seconds_on(machine, STATIC, 2), 5 + 6 + 5 + 6, 1e-12);
  assert_near(seconds_on(machine, ACTIVE, 2), 5 + 5 + 6, 1e-12);
  machine.latencies.barrier = 4;
  assert_near(seconds_on(machine, ACTIVE, 2), 5 + 2 + 4 + 24, 1e-12);
}

/* The last of seven chunks is taken after 70 s, and lasts one. */
static void the_loop_counter_and_the_memory_serve_all_threads_in_turn(void **state) {
  (void)state;
  const ScheduleVariant dynamic = {.schedule = SCHEDULE_DYNAMIC, .chunk = 1};
  assert_near(seconds_on((Machine){64, .latencies.take = 10}, dynamic, 1), 71, 1e-12);
  assert_near(seconds_on((Machine){64, .bandwidth = 1000}, ACTIVE, 1), 16, 1e-12);
  assert_near(seconds_on((Machine){64, .bandwidth = 8000}, ACTIVE, 1), 5, 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_schedule_cuts_the_blocks_in_its_own_way),
      cmocka_unit_test(the_largest_block_bounds_any_number_of_threads),
      cmocka_unit_test(a_stage_costs_openmp_a_barrier_and_active_only_a_wait),
      cmocka_unit_test(the_loop_counter_and_the_memory_serve_all_threads_in_turn),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
