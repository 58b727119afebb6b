/* The parallel counting sort, against a plain search of the items. */
#include "parallel/counting_sort.h"
#include "support/check.h"

enum { BUCKETS = 37 };

static uint32_t bucket_of(size_t item) {
  return item % 5 == 0 ? NO_BUCKET : (uint32_t)(item * item % (BUCKETS - 1));
}

static void assert_sorted(const CountingSort *sort, size_t count) {
  for (uint32_t bucket = 0; bucket < BUCKETS; bucket++) {
    size_t next = 0;
    FOR_EACH_IN_BUCKET (item, sort, bucket) {
      while (bucket_of(next) != bucket) {
        next++;
      }
      assert_int_equal(*item, next++);
    }
    for (; next < count; next++) {
      assert_int_not_equal(bucket_of(next), bucket);
    }
  }
}

static void each_bucket_has_its_items_in_their_order(void **state) {
  (void)state;
  const size_t counts[] = {0, 3, 20000, 4096};
  Team team;
  Error error;
  CountingSort sort = {0};
  assert_ok(team_init(&team, (TeamSettings){.threads = 3}, &error), &error);
  for (int k = 0; k < 4; k++) {
    assert_true(LIST_RENEW(sort.buckets, 0, counts[k]));
    for (size_t item = 0; item < counts[k]; item++) {
      sort.buckets.items[item] = bucket_of(item);
    }
    assert_true(counting_sort(&sort, &team, BUCKETS));
    assert_sorted(&sort, counts[k]);
  }
  counting_sort_free(&sort);
  team_free(&team);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_bucket_has_its_items_in_their_order)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
