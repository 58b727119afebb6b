/* How work is split among threads. */
#include <float.h>

#include "parallel/team.h"
#include "support/check.h"

enum { MOST_ITEMS = 37, MOST_THREADS = 5, HEAVY = 40, ROUNDS = 20 };

/* What became of each item. */
typedef struct {
  atomic_int visits[MOST_ITEMS];
  int thread[MOST_ITEMS];
} Log;

typedef struct {
  Job job;
  Team *team;
  Log *log;
} Logging;

static void item_log(const Job *job, size_t item, int thread) {
  Log *log = ((const Logging *)job)->log;
  atomic_fetch_add(&log->visits[item], 1);
  log->thread[item] = thread;
}

static void rounds_lead(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Logging *lead = (const Logging *)job;
  for (int round = 0; round < ROUNDS; round++) {
    team_run(lead->team, &(Logging){{item_log}, lead->team, lead->log}.job);
  }
}

/* Heavy items come first, so that equal counts would be unequal work. Some cost nothing. */
static size_t cost_of(size_t item) {
  return item < MOST_ITEMS / 4 ? HEAVY : item % 4;
}

static Team team_for(int threads, Schedule schedule, size_t items) {
  size_t costs[MOST_ITEMS];
  for (size_t item = 0; item < MOST_ITEMS; item++) {
    costs[item] = cost_of(item);
  }
  Team team;
  Error error;
  assert_ok(team_init(&team, (TeamSettings){.threads = threads, .schedule = schedule}, &error),
            &error);
  assert_true(team_assign(&team, costs, items));
  return team;
}

static void assert_each_item_runs_once_a_round(int threads, Schedule schedule, size_t items) {
  Team team = team_for(threads, schedule, items);
  Log log = {0};
  team_run(&team, &(Logging){{item_log}, &team, &log}.job);
  team_run_persistent(&team, &(Logging){{rounds_lead}, &team, &log}.job);
  team_free(&team);
  for (size_t item = 0; item < MOST_ITEMS; item++) {
    assert_int_equal(log.visits[item], item < items && cost_of(item) > 0 ? 1 + ROUNDS : 0);
    assert_in_range(log.thread[item], 0, threads - 1);
  }
}

static void every_item_runs_once_under_every_schedule(void **state) {
  (void)state;
  for (Schedule schedule = SCHEDULE_ACTIVE; schedule <= SCHEDULE_GUIDED; schedule++) {
    for (int threads = 1; threads <= 3; threads++) {
      assert_each_item_runs_once_a_round(threads, schedule, 1);
      assert_each_item_runs_once_a_round(threads, schedule, MOST_ITEMS);
    }
  }
}

static void shares_of_work_are_even_to_within_one_item(void **state) {
  (void)state;
  for (int threads = 1; threads <= MOST_THREADS; threads++) {
    Team team = team_for(threads, SCHEDULE_ACTIVE, MOST_ITEMS);
    double shares[MOST_THREADS] = {0}, total = 0;
    Log log = {0};
    team_run(&team, &(Logging){{item_log}, &team, &log}.job);
    for (size_t item = 0; item < MOST_ITEMS; item++) {
      shares[log.thread[item]] += (double)cost_of(item);
      total += (double)cost_of(item);
    }
    team_free(&team);
    for (int thread = 0; thread < threads; thread++) {
      assert_near(shares[thread], total / threads, HEAVY);
    }
  }
}

static void the_caller_keeps_its_denormal_numbers(void **state) {
  (void)state;
  assert_each_item_runs_once_a_round(2, SCHEDULE_ACTIVE, MOST_ITEMS);
  volatile double least_normal = DBL_MIN;
  assert_true(least_normal / 2 > 0);
}

static void an_absurd_number_of_threads_is_bad_input(void **state) {
  (void)state;
  Team team;
  Error error;
  assert_false(team_init(&team, (TeamSettings){.threads = -1}, &error));
  assert_false(team_init(&team, (TeamSettings){.threads = TEAM_MAX_THREADS + 1}, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
}

/* The loads start from an offset, as those of a level do. */
static void weighted_items_run_once_and_in_even_shares(void **state) {
  (void)state;
  size_t loads[MOST_ITEMS + 1] = {HEAVY};
  for (size_t item = 0; item < MOST_ITEMS; item++) {
    loads[item + 1] = loads[item] + 1 + cost_of(item);
  }
  for (int threads = 1; threads <= MOST_THREADS; threads++) {
    for (Schedule schedule = 0; schedule <= SCHEDULE_GUIDED; schedule++) {
      Team team = team_for(threads, schedule, 1);
      Log log = {0};
      size_t shares[MOST_THREADS] = {0};
      team_run_weighted(&team, loads, MOST_ITEMS, &(Logging){{item_log}, &team, &log}.job);
      for (size_t item = 0; item < MOST_ITEMS; item++) {
        assert_int_equal(log.visits[item], 1);
        shares[log.thread[item]] += loads[item + 1] - loads[item];
      }
      for (int thread = 0; schedule == SCHEDULE_ACTIVE && thread < threads; thread++) {
        assert_near((double)shares[thread], (double)(loads[MOST_ITEMS] - loads[0]) / threads,
                    1 + HEAVY);
      }
      team_free(&team);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_item_runs_once_under_every_schedule),
      cmocka_unit_test(shares_of_work_are_even_to_within_one_item),
      cmocka_unit_test(weighted_items_run_once_and_in_even_shares),
      cmocka_unit_test(the_caller_keeps_its_denormal_numbers),
      cmocka_unit_test(an_absurd_number_of_threads_is_bad_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
