/* How many threads a team uses, and how it joins them. */
#include <float.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>

#include "parallel/team.h"
#include "support/check.h"

enum { MOST_THREADS = 19, ROUNDS = 10 }; /* enough for two levels of the tree that joins them */

typedef struct {
  Job job;
  Team *team;
  int *visits; /* [MOST_THREADS] */
  bool *behind;
} Counting;

static void item_count(const Job *job, size_t item, int thread) {
  (void)thread;
  ((const Counting *)job)->visits[item]++;
}

static void rounds_lead(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Counting *lead = (const Counting *)job;
  for (int round = 1; round <= ROUNDS; round++) {
    team_parallel_for(lead->team, MOST_THREADS,
                      &(Counting){{item_count}, .visits = lead->visits}.job);
    for (int k = 0; k < MOST_THREADS; k++) {
      *lead->behind |= lead->visits[k] != round;
    }
  }
}

static Team team_of(int threads) {
  Team team;
  Error error;
  assert_ok(team_init(&team, (TeamSettings){.threads = threads}, &error), &error);
  return team;
}

static void assert_jobs_are_joined(Team *team) {
  int visits[MOST_THREADS] = {0};
  bool behind = false;
  team_run_persistent(team, &(Counting){{rounds_lead}, team, visits, &behind}.job);
  assert_false(behind);
  assert_int_equal(visits[MOST_THREADS - 1], ROUNDS);
}

static void a_job_has_ended_on_every_thread_when_it_returns(void **state) {
  (void)state;
  Team team = team_of(MOST_THREADS);
  for (int threads = 1; threads <= MOST_THREADS; threads += threads < 3 ? 1 : 8) {
    team_reconfigure(&team, threads, SCHEDULE_ACTIVE, 0);
    assert_jobs_are_joined(&team);
  }
  team_free(&team);
  volatile double least_normal = DBL_MIN;
  assert_true(least_normal / 2 > 0); /* the caller keeps its denormal numbers */
}

static void a_team_uses_no_more_threads_than_it_is_fed(void **state) {
  (void)state;
  Team team = team_of(4);
  const size_t fed[] = {0, 3, 2}, used[] = {1, 3, 3};
  for (int k = 0; k < 3; k++) {
    team_feed(&team, fed[k]);
    assert_jobs_are_joined(&team);
    assert_int_equal(team.most_used, used[k]);
  }
  team_reconfigure(&team, 4, SCHEDULE_ACTIVE, 0);
  team_feed(&team, 1);
  assert_int_equal(team.threads, 4);
  team_free(&team);
}

/* Regions of 10 ms, on as many threads as it allows, of which those beyond `cores` starve. */
static int threads_after(Throttle *throttle, double *now, double seconds, int cores) {
  enum { THREADS = 16 };
  for (const double end = *now + seconds; *now < end; *now += 0.01) {
    const int threads = throttle->limit > 0 ? throttle->limit : THREADS;
    throttle_update(throttle,
                    (RegionReport){threads, threads > cores ? threads - cores : 0, 0.01, *now});
  }
  return throttle->limit > 0 ? throttle->limit : THREADS;
}

static void threads_without_a_core_are_dropped_until_there_is_one(void **state) {
  (void)state;
  Throttle throttle = {0};
  double now = 0;
  assert_int_equal(threads_after(&throttle, &now, 5, 16), 16);
  assert_int_equal(threads_after(&throttle, &now, 0.5, 13), 13);
  assert_int_equal(threads_after(&throttle, &now, 0.5, 2), 2);
  int crowded = 0;
  for (int k = 0; k < 600; k++) {
    crowded += threads_after(&throttle, &now, 0.1, 2) > 2;
  }
  assert_in_range(crowded, 1, 60);
  assert_int_equal(threads_after(&throttle, &now, 9, 16), 16);
}

static void the_default_follows_the_affinity_mask(void **state) {
  (void)state;
  cpu_set_t all, one;
  if (getenv("OMP_NUM_THREADS") || omp_get_proc_bind() != omp_proc_bind_false) {
    skip();
  }
  assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
  const int threads = team_size_for(0), asked = team_size_for(3);
  assert_int_equal(sched_setaffinity(0, sizeof all, &all), 0);
  assert_int_equal(threads, 1);
  assert_int_equal(asked, 3);
}

static void an_absurd_number_of_threads_is_bad_input(void **state) {
  (void)state;
  Team team;
  Error error;
  assert_false(team_init(&team, (TeamSettings){.threads = -1}, &error));
  assert_false(team_init(&team, (TeamSettings){.threads = TEAM_MAX_THREADS + 1}, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_job_has_ended_on_every_thread_when_it_returns),
      cmocka_unit_test(a_team_uses_no_more_threads_than_it_is_fed),
      cmocka_unit_test(threads_without_a_core_are_dropped_until_there_is_one),
      cmocka_unit_test(the_default_follows_the_affinity_mask),
      cmocka_unit_test(an_absurd_number_of_threads_is_bad_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
