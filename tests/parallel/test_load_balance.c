/* The active schedule's load balancing, on made-up costs and machines. */
#include <math.h>
#include <string.h>

#include "base/array.h"
#include "parallel/load_balance.h"
#include "support/check.h"

enum { ITEMS = 1000, THREADS = 96, FULL_BLOCK = 2500 };

/* A workload with its arrays, and its latest assignment. */
typedef struct {
  size_t count;
  int threads;
  size_t costs[ITEMS];
  int homes[ITEMS], previous_threads[ITEMS], thread_of[ITEMS], thread_nodes[THREADS];
  double imbalance; /* busiest over mean */
  size_t peak;
} Table;

static Table table_of(size_t count, int threads) {
  Table table = {.count = count, .threads = threads};
  for (size_t item = 0; item < count; item++) {
    table.costs[item] = FULL_BLOCK;
    table.homes[item] = NO_NODE;
    table.previous_threads[item] = NO_THREAD;
  }
  return table;
}

static size_t random_below(uint32_t *seed, size_t end) {
  *seed = *seed * 1664525 + 1013904223;
  return (*seed >> 8) % end;
}

/* As on an adapted mesh: many empty, some full, and the rest anything. */
static void costs_scatter(Table *table, uint32_t seed) {
  for (size_t item = 0; item < table->count; item++) {
    const size_t kind = random_below(&seed, 4);
    table->costs[item] = kind == 0   ? 0
                         : kind == 1 ? FULL_BLOCK
                                     : 1 + random_below(&seed, FULL_BLOCK);
  }
}

/* Threads fill the nodes one after another, and items go round them. */
static void nodes_assign(Table *table, const int *nodes, int count) {
  for (int thread = 0; thread < table->threads; thread++) {
    table->thread_nodes[thread] = nodes[thread * count / table->threads];
  }
  for (size_t item = 0; item < table->count; item++) {
    table->homes[item] = nodes[item % (size_t)count];
  }
}

/* Also checks that exactly the items of nonzero cost are assigned. */
static void table_assign(Table *table) {
  const Workload work = {table->count,   table->costs,
                         table->homes,   table->previous_threads,
                         table->threads, .thread_nodes = table->thread_nodes};
  LoadBalancer balancer;
  Error error;
  assert_ok(balancer_init(&balancer, ITEMS, THREADS, &error), &error);
  memcpy(table->thread_of, balancer_assign(&balancer, &work)->thread_of, sizeof table->thread_of);
  balancer_free(&balancer);
  size_t loads[THREADS] = {0}, total = 0;
  table->peak = 0;
  for (size_t item = 0; item < table->count; item++) {
    const int thread = table->thread_of[item];
    if (table->costs[item] == 0) {
      assert_int_equal(thread, NO_THREAD);
    } else {
      assert_in_range(thread, 0, table->threads - 1);
      loads[thread] += table->costs[item];
      total += table->costs[item];
      table->peak = loads[thread] > table->peak ? loads[thread] : table->peak;
    }
  }
  table->imbalance = (double)table->peak * table->threads / fmax((double)total, 1);
}

static double share_remote(const Table *table) {
  double remote = 0, total = 0;
  for (size_t item = 0; item < table->count; item++) {
    const double cost = (double)table->costs[item];
    total += cost;
    remote +=
        cost > 0 && table->thread_nodes[table->thread_of[item]] != table->homes[item] ? cost : 0;
  }
  return remote / total;
}

/* Assigns again, and counts the items that change thread. */
static int table_reassign(Table *table) {
  memcpy(table->previous_threads, table->thread_of, sizeof table->previous_threads);
  table_assign(table);
  int moved = 0;
  for (size_t item = 0; item < table->count; item++) {
    moved += table->thread_of[item] != table->previous_threads[item];
  }
  return moved;
}

static void loads_are_even_on_any_number_of_threads(void **state) {
  (void)state;
  for (int threads = 1; threads <= THREADS; threads++) {
    Table table = table_of(ITEMS, threads);
    costs_scatter(&table, (uint32_t)threads);
    table_assign(&table);
    assert_between(table.imbalance, 1, 1.006);
    table.count = 4 * (size_t)threads + 20;
    table_assign(&table);
    assert_between(table.imbalance, 1, 1.05);
  }
}

static void a_swap_corrects_what_lpt_gets_wrong(void **state) {
  (void)state;
  Table table = table_of(5, 2);
  memcpy(table.costs, (size_t[]){300, 200, 200, 300, 200}, 5 * sizeof(size_t));
  table_assign(&table);
  assert_int_equal(table.peak, 600);
}

static void a_giant_item_has_a_thread_to_itself(void **state) {
  (void)state;
  Table table = table_of(20, 4);
  table.costs[7] = (size_t)100 * FULL_BLOCK;
  table_assign(&table);
  assert_int_equal(table.peak, table.costs[7]);
}

static void threads_may_outnumber_items(void **state) {
  (void)state;
  Table table = table_of(3, THREADS);
  table_assign(&table);
  assert_int_equal(table.peak, FULL_BLOCK);
  memset(table.costs, 0, sizeof table.costs);
  table_assign(&table);
  assert_int_equal(table.peak, 0);
}

static void equal_items_are_assigned_in_unbroken_runs(void **state) {
  (void)state;
  Table table = table_of(400, 8);
  table_assign(&table);
  for (size_t item = 0; item < table.count; item++) {
    assert_int_equal(table.thread_of[item], item / 50);
  }
}

static void unequal_items_are_assigned_mostly_in_runs(void **state) {
  (void)state;
  Table table = table_of(ITEMS, 8);
  costs_scatter(&table, 1);
  table_assign(&table);
  int breaks = 0, last = 0;
  for (size_t item = 0; item < table.count; item++) {
    if (table.costs[item] > 0) {
      breaks += table.thread_of[item] != last;
      last = table.thread_of[item];
    }
  }
  assert_in_range(breaks, 7, 40);
}

static void a_small_change_moves_few_items(void **state) {
  (void)state;
  Table table = table_of(ITEMS, 16);
  costs_scatter(&table, 2);
  table_assign(&table);
  assert_int_equal(table_reassign(&table), 0);
  for (size_t item = 0; item < 10; item++) {
    table.costs[item] = FULL_BLOCK;
  }
  assert_in_range(table_reassign(&table), 1, 60);
  assert_between(table.imbalance, 1, 1.006);
}

static void items_stay_on_their_nodes_however_those_are_numbered(void **state) {
  (void)state;
  static const int NODES[] = {0, 8, 252, 255};
  Table table = table_of(960, THREADS);
  nodes_assign(&table, NODES, COUNT_OF(NODES));
  table_assign(&table);
  assert_near(table.imbalance, 1, 0);
  assert_near(share_remote(&table), 0, 0);
  costs_scatter(&table, 3);
  table_reassign(&table);
  assert_between(table.imbalance, 1, 1.031);
  assert_between(share_remote(&table), 0, 0.06);
}

/* Of 6 x 6 blocks on three nodes, the first and the last node have those with a halo fewer. */
static void no_item_leaves_its_node_for_a_hundredth_of_the_load(void **state) {
  (void)state;
  Table table = table_of(36, 6);
  nodes_assign(&table, (int[]){0, 1, 2}, 3);
  for (size_t item = 0; item < table.count; item++) {
    table.costs[item] = (size_t)(item % 6 % 5 == 0 ? 52 : 54) * (item / 6 % 5 == 0 ? 52 : 54);
  }
  table_assign(&table);
  assert_near(share_remote(&table), 0, 0);
  assert_between(table.imbalance, 1, 1.02);
}

static void the_node_counts_for_more_than_the_previous_thread(void **state) {
  (void)state;
  Table table = table_of(100, 2);
  nodes_assign(&table, (int[]){0, 1}, 2);
  table_assign(&table);
  table.thread_nodes[0] = 1;
  table.thread_nodes[1] = 0;
  assert_int_equal(table_reassign(&table), 100);
}

/* Node 1 has threads but no memory, and node 2 has memory but no threads. */
static void balance_counts_for_more_than_the_node(void **state) {
  (void)state;
  Table table = table_of(400, 8);
  nodes_assign(&table, (int[]){0, 1}, 2);
  for (size_t item = 0; item < table.count; item++) {
    table.homes[item] = item % 4 ? 0 : 2;
  }
  table_assign(&table);
  assert_near(table.imbalance, 1, 0);
  assert_near(share_remote(&table), 0.5, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(loads_are_even_on_any_number_of_threads),
      cmocka_unit_test(a_swap_corrects_what_lpt_gets_wrong),
      cmocka_unit_test(a_giant_item_has_a_thread_to_itself),
      cmocka_unit_test(threads_may_outnumber_items),
      cmocka_unit_test(equal_items_are_assigned_in_unbroken_runs),
      cmocka_unit_test(unequal_items_are_assigned_mostly_in_runs),
      cmocka_unit_test(a_small_change_moves_few_items),
      cmocka_unit_test(items_stay_on_their_nodes_however_those_are_numbered),
      cmocka_unit_test(no_item_leaves_its_node_for_a_hundredth_of_the_load),
      cmocka_unit_test(the_node_counts_for_more_than_the_previous_thread),
      cmocka_unit_test(balance_counts_for_more_than_the_node),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
