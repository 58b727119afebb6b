/* Items that are cut between strips, so that several threads share them. */
#include <math.h>

#include "parallel/team.h"
#include "support/check.h"

/* The first and the last stage are divisible. Each follows the one before. */
enum { ITEMS = 4, STRIPS = 12, STAGES = 3, MOST_THREADS = 96 };

static uint32_t strip_cost(uint32_t item, uint32_t strip) {
  return item == 1 || strip == 0 || strip == 5 ? 0 : 200 + 16 * ((item + strip) % 4);
}

static TaskGraph graph_of(uint32_t items, uint32_t scale) {
  TaskGraph graph = {0};
  graph_add_loop(&graph);
  for (uint32_t item = 0; item < items; item++) {
    size_t cost = 0;
    for (uint32_t strip = 0; strip < STRIPS; strip++) {
      cost += strip_cost(item, strip) / scale;
    }
    graph_add_item(&graph, (WorkItem){cost, NO_NODE, .twin = NO_ITEM});
    for (uint32_t strip = 0; strip < STRIPS && cost > 0; strip++) {
      graph_add_strip(&graph, strip_cost(item, strip) / scale);
    }
  }
  for (int stage = 0; stage < STAGES; stage++) {
    graph_add_stage(&graph, (Stage){.kind = stage, .divisible = stage != 1, .follows = stage > 0});
  }
  assert_true(graph_finish(&graph, MOST_THREADS));
  return graph;
}

/* No entry is atomic, so that ThreadSanitizer sees any share that does not wait. */
typedef struct {
  int visits[STAGES][ITEMS][STRIPS], thread[STAGES][ITEMS][STRIPS];
  bool early[STAGES][ITEMS][STRIPS];
} Log;

typedef struct {
  GraphJob job;
  Log *log;
} Logging;

static void share_log(const GraphJob *job, const Stage *stage, Share share, int thread) {
  Log *log = ((const Logging *)job)->log;
  for (int strip = share.strips.begin; strip < share.strips.end && strip < STRIPS; strip++) {
    log->visits[stage->kind][share.item][strip]++;
    log->thread[stage->kind][share.item][strip] = thread;
    for (int other = 0; stage->kind > 0 && other < STRIPS; other++) {
      log->early[stage->kind][share.item][strip] |=
          !log->visits[stage->kind - 1][share.item][other];
    }
  }
}

/* Returns whether any task had several threads. */
static bool assert_each_strip_once(Team *team, TaskGraph *graph) {
  Log log = {0};
  bool shared = false;
  team_run(team, graph, ALL_STAGES, &(Logging){{share_log}, &log}.job);
  for (int k = 0; k < STAGES * ITEMS * STRIPS; k++) {
    const int stage = k / (ITEMS * STRIPS), item = k / STRIPS % ITEMS, strip = k % STRIPS;
    const bool apart = log.thread[stage][item][strip] != log.thread[stage][item][0];
    assert_int_equal(log.visits[stage][item][strip], item != 1);
    assert_false(log.early[stage][item][strip]);
    assert_false(apart && stage == 1);
    shared |= apart;
  }
  return shared;
}

static void each_strip_is_done_once_and_only_active_cuts(void **state) {
  (void)state;
  Team team;
  Error error;
  assert_ok(team_init(&team, (TeamSettings){.threads = 7}, &error), &error);
  TaskGraph graph = graph_of(ITEMS, 1);
  for (Schedule schedule = 0; SCHEDULE_NAMES[schedule]; schedule++) {
    for (int threads = 1; threads <= 7; threads++) {
      team_reconfigure(&team, threads, schedule, 0);
      assert_int_equal(assert_each_strip_once(&team, &graph),
                       schedule == SCHEDULE_ACTIVE && threads != 1 && threads != 3);
    }
  }
  graph_free(&graph);
  team_free(&team);
}

/* The busiest thread's load in the first stage, over the mean. */
static double imbalance_on(TaskGraph *graph, int threads) {
  static const int NODES[MOST_THREADS];
  graph_plan(graph, threads, NODES);
  double most = 0, total = 0;
  for (int thread = 0; thread < threads; thread++) {
    double load = 0;
    for (uint32_t k = graph->plan.starts.items[thread]; k < graph->plan.starts.items[thread + 1];
         k++) {
      const PlannedTask *planned = &graph->plan.tasks.items[k];
      if (planned->task.stage == 0) {
        load += (double)strips_cost(graph, task_item(graph, planned->task), planned->strips);
      }
    }
    most = fmax(most, load);
    total += load;
  }
  return most * threads / total;
}

static void forty_items_load_up_to_ninety_six_threads_evenly(void **state) {
  (void)state;
  TaskGraph graph = graph_of(40, 1);
  for (int threads = 2; threads <= MOST_THREADS; threads++) {
    assert_between(imbalance_on(&graph, threads), 1, 1.1);
  }
  graph_free(&graph);
}

static void an_item_too_small_to_share_stays_whole(void **state) {
  (void)state;
  TaskGraph graph = graph_of(1, 8);
  assert_near(imbalance_on(&graph, 4), 4, 0);
  graph_free(&graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_strip_is_done_once_and_only_active_cuts),
      cmocka_unit_test(forty_items_load_up_to_ninety_six_threads_evenly),
      cmocka_unit_test(an_item_too_small_to_share_stays_whole),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
