/* What every schedule promises, and what a profile counts. */
#include <omp.h>

#include "base/array.h"
#include "parallel/team.h"
#include "support/check.h"

enum { ITEMS = 60, THREADS = 3 };

typedef struct {
  int visits[ITEMS], thread[ITEMS];
  size_t last[THREADS];              /* one more than the item */
  bool rose[THREADS], fell[THREADS]; /* the thread went on to a later item; to an earlier one */
} Log;

typedef struct {
  Job job;
  Team *team;
  Log *log;
} Logging;

static void item_log(const Job *job, size_t item, int thread) {
  Log *log = ((const Logging *)job)->log;
  log->visits[item]++;
  log->thread[item] = thread;
  log->rose[thread] |= log->last[thread] > 0 && item >= log->last[thread];
  log->fell[thread] |= item < log->last[thread];
  log->last[thread] = item + 1;
}

static void region_log(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Logging *lead = (const Logging *)job;
  team_run(lead->team, &(Logging){{item_log}, lead->team, lead->log}.job);
}

static Log team_log(Team *team) {
  Log log = {0};
  team_run_persistent(team, &(Logging){{region_log}, team, &log}.job);
  return log;
}

/* Every third item is empty, starting from `first_empty`. */
static void team_assign_gaps(Team *team, size_t first_empty) {
  size_t costs[ITEMS];
  for (size_t item = 0; item < ITEMS; item++) {
    costs[item] = item % 3 == first_empty ? 0 : 1 + item * item % 17;
  }
  assert_true(team_assign(team, costs, ITEMS));
}

static Team team_of(TeamSettings settings) {
  Team team;
  Error error;
  assert_ok(team_init(&team, settings, &error), &error);
  team_assign_gaps(&team, 0);
  return team;
}

static void assert_visits(Team *team, size_t first_empty) {
  const Log log = team_log(team);
  for (size_t item = 0; item < ITEMS; item++) {
    assert_int_equal(log.visits[item], item % 3 != first_empty);
    assert_true(!log.visits[item] || team_owner(team, item) == log.thread[item]);
  }
}

static void each_schedule_runs_the_items_that_cost_anything_once(void **state) {
  (void)state;
  for (Schedule schedule = 0; SCHEDULE_NAMES[schedule]; schedule++) {
    for (int threads = 1; threads <= THREADS; threads++) {
      Team team = team_of((TeamSettings){.threads = threads, .schedule = schedule});
      assert_visits(&team, 0);
      team_assign_gaps(&team, 1);
      assert_visits(&team, 1);
      team_free(&team);
    }
  }
}

static void an_active_thread_takes_its_items_up_and_down_by_turns(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  team_assign_gaps(&team, 2);
  const Log first = team_log(&team), second = team_log(&team);
  for (int thread = 0; thread < THREADS; thread++) {
    assert_true(first.rose[thread] != first.fell[thread]);
    assert_true(second.rose[thread] == first.fell[thread] &&
                second.fell[thread] == first.rose[thread]);
  }
  team_free(&team);
}

static void a_chunk_counts_only_items_that_cost_anything(void **state) {
  (void)state;
  Team team =
      team_of((TeamSettings){.threads = THREADS, .schedule = SCHEDULE_DYNAMIC, .chunk = 40});
  const Log log = team_log(&team);
  for (size_t item = 1; item < ITEMS; item += 3) {
    assert_int_equal(log.thread[item], log.thread[ITEMS - 1]);
  }
  team_free(&team);
}

static void a_team_can_be_reconfigured(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS, .schedule = SCHEDULE_GUIDED});
  const int counts[] = {2, 1, THREADS};
  for (size_t k = 0; k < COUNT_OF(counts); k++) {
    team_reconfigure(&team, counts[k], SCHEDULE_ACTIVE, 0);
    assert_visits(&team, 0);
    for (size_t item = 0; item < ITEMS; item++) {
      assert_in_range(team_owner(&team, item), 0, counts[k] - 1);
    }
  }
  team_free(&team);
}

static void a_team_knows_when_it_is_short_of_cores(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = omp_get_num_procs() + 1});
  assert_true(team.oversubscribed);
  team_reconfigure(&team, 1, SCHEDULE_ACTIVE, 0);
  assert_false(team.oversubscribed);
  team_free(&team);
}

static void a_profile_keeps_each_period_and_its_times_add_up(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TeamProfile profile;
  Error error;
  assert_ok(profile_init(&profile, THREADS, true, &error), &error);
  team_set_profile(&team, &profile);
  team_log(&team);
  team_log(&team);
  team_assign_gaps(&team, 1);
  team_log(&team);
  team_set_profile(&team, NULL);
  team_log(&team);

  assert_int_equal(profile.sweeps, 3);
  assert_int_equal(profile.period_count, 2);
  double in_items = 0, in_threads = 0;
  for (size_t p = 0; p < profile.period_count; p++) {
    const ProfilePeriod *period = &profile.periods[p];
    assert_int_equal(period->sweeps, 2 - p);
    assert_true(period->costs[p] == 0 && period->seconds[p] == 0);
    for (size_t item = 0; item < ITEMS; item++) {
      in_items += period->seconds[item];
    }
  }
  for (int thread = 0; thread < THREADS; thread++) {
    in_threads += profile.busy[thread].total;
  }
  assert_near(in_threads, in_items, 1e-12);
  assert_between(profile.busiest_seconds, in_threads / THREADS - 1e-12, profile.sweep_seconds);
  profile_free(&profile);
  team_free(&team);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_schedule_runs_the_items_that_cost_anything_once),
      cmocka_unit_test(an_active_thread_takes_its_items_up_and_down_by_turns),
      cmocka_unit_test(a_chunk_counts_only_items_that_cost_anything),
      cmocka_unit_test(a_team_can_be_reconfigured),
      cmocka_unit_test(a_team_knows_when_it_is_short_of_cores),
      cmocka_unit_test(a_profile_keeps_each_period_and_its_times_add_up),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
