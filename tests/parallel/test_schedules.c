/* What every schedule promises of a graph of tasks, and what a profile counts. */
#include "parallel/team.h"
#include "support/check.h"

/* Stage 1 needs stage 0 along each row of a table, and stage 2 needs stage 1 along each column. */
enum { COLUMNS = 10, ROWS = 6, ITEMS = ROWS * COLUMNS, STAGES = 3, THREADS = 3, ROUNDS = 20 };

/* Every seventh is empty. Heavy ones come first, so that equal counts would be unequal work. */
static size_t cost_of(uint32_t item) {
  return item % 7 == 0 ? 0 : item < ITEMS / 4 ? 40 : 1 + item % 4;
}

static bool is_needed(int stage, uint32_t item, uint32_t other) {
  return cost_of(other) > 0 &&
         (stage == 1 ? item / COLUMNS == other / COLUMNS : item % COLUMNS == other % COLUMNS);
}

static TaskGraph graph_of(int stages) {
  TaskGraph graph = {0};
  graph_add_loop(&graph);
  for (uint32_t item = 0; item < ITEMS; item++) {
    graph_add_item(&graph, (WorkItem){cost_of(item), NO_NODE, .twin = NO_ITEM});
  }
  for (int stage = 0; stage < stages; stage++) {
    graph_add_stage(&graph, (Stage){.kind = stage});
    for (uint32_t k = 0; stage > 0 && k < ITEMS * ITEMS; k++) {
      if (is_needed(stage, k / ITEMS, k % ITEMS)) {
        graph_add_need(&graph, k / ITEMS, (Task){(uint32_t)stage - 1, k % ITEMS});
      }
    }
  }
  assert_true(graph_finish(&graph, THREADS));
  return graph;
}

/* No entry is atomic, so that ThreadSanitizer sees any task that does not wait. */
typedef struct {
  int visits[STAGES][ITEMS], thread[STAGES][ITEMS], turn[STAGES][ITEMS];
  bool early[STAGES][ITEMS];
  int turns[THREADS];
} Log;

typedef struct {
  GraphJob job;
  Log *log;
} Logging;

static void task_log(const GraphJob *job, const Stage *stage, Share share, int thread) {
  const uint32_t item = share.item;
  Log *log = ((const Logging *)job)->log;
  const int kind = stage->kind, round = ++log->visits[kind][item];
  log->thread[kind][item] = thread;
  log->turn[kind][item] = log->turns[thread]++;
  for (uint32_t other = 0; kind > 0 && other < ITEMS; other++) {
    log->early[kind][item] |= is_needed(kind, item, other) && log->visits[kind - 1][other] != round;
  }
}

typedef struct {
  Job job;
  Team *team;
  TaskGraph *graph;
  Log *log;
} Rounds;

static void rounds_lead(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Rounds *own = (const Rounds *)job;
  for (int round = 0; round < ROUNDS; round++) {
    team_run(own->team, own->graph, ALL_STAGES, &(Logging){{task_log}, own->log}.job);
  }
}

static Log run_once(Team *team, TaskGraph *graph, StageKinds stages) {
  Log log = {0};
  team_run(team, graph, stages, &(Logging){{task_log}, &log}.job);
  return log;
}

static Team team_of(TeamSettings settings) {
  Team team;
  Error error;
  assert_ok(team_init(&team, settings, &error), &error);
  return team;
}

static void assert_in_order(Team *team, TaskGraph *graph) {
  Log log = run_once(team, graph, ALL_STAGES);
  team_run_persistent(team, &(Rounds){{rounds_lead}, team, graph, &log}.job);
  for (uint32_t k = 0; k < STAGES * ITEMS; k++) {
    assert_int_equal(log.visits[k / ITEMS][k % ITEMS], cost_of(k % ITEMS) > 0 ? 1 + ROUNDS : 0);
    assert_false(log.early[k / ITEMS][k % ITEMS]);
    assert_in_range(log.thread[k / ITEMS][k % ITEMS], 0, team->threads - 1);
  }
}

static void each_task_runs_once_and_after_all_that_it_needs(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TaskGraph graph = graph_of(STAGES);
  for (Schedule schedule = 0; SCHEDULE_NAMES[schedule]; schedule++) {
    for (int k = 0; k < 2 * THREADS; k++) {
      team_reconfigure(&team, THREADS - k % THREADS, schedule, 0);
      team.visits_empty = k >= THREADS;
      assert_in_order(&team, &graph);
    }
  }
  graph_free(&graph);
  team_free(&team);
}

static void stages_can_be_left_out(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TaskGraph graph = graph_of(STAGES);
  for (Schedule schedule = 0; SCHEDULE_NAMES[schedule]; schedule++) {
    team_reconfigure(&team, THREADS, schedule, 0);
    const Log log = run_once(&team, &graph, 1U << 0 | 1U << 2);
    for (int stage = 0; stage < STAGES; stage++) {
      assert_int_equal(log.visits[stage][1], stage != 1);
    }
  }
  graph_free(&graph);
  team_free(&team);
}

static void an_item_keeps_its_thread_and_shares_are_even(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TaskGraph graph = graph_of(STAGES);
  const Log log = run_once(&team, &graph, ALL_STAGES);
  double shares[THREADS] = {0}, total = 0;
  for (uint32_t item = 0; item < ITEMS; item++) {
    assert_int_equal(log.thread[2][item], log.thread[0][item]);
    shares[log.thread[0][item]] += (double)cost_of(item);
    total += (double)cost_of(item);
  }
  for (int thread = 0; thread < THREADS; thread++) {
    assert_near(shares[thread], total / THREADS, 0.01 * total);
  }
  graph_free(&graph);
  team_free(&team);
}

static void one_thread_finishes_a_row_while_it_is_in_the_cache(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = 1});
  TaskGraph graph = graph_of(2);
  const Log log = run_once(&team, &graph, ALL_STAGES);
  for (uint32_t item = 0; item < ITEMS; item++) {
    assert_in_range(log.turn[1][item] - log.turn[0][item], 0, 2 * COLUMNS);
  }
  graph_free(&graph);
  team_free(&team);
}

static void a_lone_stage_runs_up_and_down_by_turns(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TaskGraph graph = graph_of(1);
  const Log first = run_once(&team, &graph, ALL_STAGES),
            second = run_once(&team, &graph, ALL_STAGES);
  for (uint32_t item = 1; item < 7; item++) {
    assert_int_equal(first.turn[0][item] + second.turn[0][item] + 1,
                     first.turns[first.thread[0][item]]);
  }
  graph_free(&graph);
  team_free(&team);
}

/* There are 51 that cost anything. */
static void a_chunk_counts_empty_items_only_if_asked_to(void **state) {
  (void)state;
  Team team =
      team_of((TeamSettings){.threads = THREADS, .schedule = SCHEDULE_DYNAMIC, .chunk = 51});
  TaskGraph graph = graph_of(1);
  assert_int_equal(run_once(&team, &graph, ALL_STAGES).turn[0][ITEMS - 1], 50);
  team_reconfigure(&team, THREADS, SCHEDULE_STATIC, 0);
  assert_int_equal(run_once(&team, &graph, ALL_STAGES).turns[2], 51 / THREADS);
  team.visits_empty = true;
  assert_int_equal(run_once(&team, &graph, ALL_STAGES).thread[0][40], 2);
  graph_free(&graph);
  team_free(&team);
}

static void a_profile_keeps_each_task_and_its_times_add_up(void **state) {
  (void)state;
  Team team = team_of((TeamSettings){.threads = THREADS});
  TaskGraph graphs[] = {graph_of(1), graph_of(STAGES)};
  TeamProfile profile;
  Error error;
  assert_ok(profile_init(&profile, THREADS, true, &error), &error);
  team.profile = &profile;
  for (int k = 0; k < 3; k++) {
    run_once(&team, &graphs[k % 2], ALL_STAGES);
  }
  assert_int_equal(profile.sweeps, 3);
  assert_int_equal(profile.graphs.count, 2);
  assert_int_equal(profile.seconds.count, (2 + STAGES) * ITEMS);
  double in_tasks = 0, in_threads = 0;
  for (size_t task = 0; task < profile.seconds.count; task++) {
    assert_true(cost_of((uint32_t)(task % ITEMS)) > 0 || profile.seconds.items[task] == 0);
    in_tasks += profile.seconds.items[task];
  }
  for (int thread = 0; thread < THREADS; thread++) {
    in_threads += profile.busy[thread].total;
  }
  assert_near(in_tasks / in_threads, 1, 1e-6);
  assert_between(profile.busiest_seconds, in_threads / THREADS - 1e-12, profile.sweep_seconds);
  profile_free(&profile);
  graph_free(&graphs[0]);
  graph_free(&graphs[1]);
  team_free(&team);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_task_runs_once_and_after_all_that_it_needs),
      cmocka_unit_test(stages_can_be_left_out),
      cmocka_unit_test(an_item_keeps_its_thread_and_shares_are_even),
      cmocka_unit_test(one_thread_finishes_a_row_while_it_is_in_the_cache),
      cmocka_unit_test(a_lone_stage_runs_up_and_down_by_turns),
      cmocka_unit_test(a_chunk_counts_empty_items_only_if_asked_to),
      cmocka_unit_test(a_profile_keeps_each_task_and_its_times_add_up),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
