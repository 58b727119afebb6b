/* Placement on made-up machines, on this one, and where the kernel forbids it. */
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/array.h"
#include "parallel/memory.h"
#include "parallel/team.h"
#include "support/check.h"

#define NODES(...) nodes_of((const int[]){__VA_ARGS__, NO_NODE})

static NodeSet nodes_of(const int *list) {
  NodeSet set = {0};
  while (*list != NO_NODE) {
    nodes_add(&set, *list++);
  }
  return set;
}

static void assert_nodes(NodeSet set, NodeSet expected) {
  assert_memory_equal(&set, &expected, sizeof set);
}

static void turns_go_round_sparse_node_numbers(void **state) {
  (void)state;
  const NumaPolicy policy = numa_policy_for(PLACEMENT_CYCLIC, NODES(1, 64, 1023));
  const int expected[] = {1, 64, 1023, 1, 64};
  for (size_t item = 0; item < COUNT_OF(expected); item++) {
    assert_int_equal(numa_policy_home(&policy, item, 7), expected[item]);
  }
  assert_int_equal(nodes_round_robin(&(NodeSet){0}, 3), NO_NODE);
}

static void only_allowed_nodes_with_a_thread_are_chosen(void **state) {
  (void)state;
  const NodeSet allowed = NODES(0, 2, 8);
  assert_nodes(nodes_choose(&allowed, (int[]){8, 2, 0, 2}, 4), allowed);
  assert_nodes(nodes_choose(&allowed, (int[]){2, 2}, 2), NODES(2));
  /* Node 1 has no memory, or lies outside the cpuset's. */
  assert_nodes(nodes_choose(&allowed, (int[]){0, 1, 8}, 3), NODES(0, 8));
  assert_nodes(nodes_choose(&allowed, (int[]){1, NO_NODE}, 2), allowed);
}

static void a_home_follows_the_placement(void **state) {
  (void)state;
  const NumaPolicy touched = numa_policy_for(PLACEMENT_FIRST_TOUCH, NODES(0, 1));
  const NumaPolicy spread = numa_policy_for(PLACEMENT_INTERLEAVE, NODES(0, 1));
  const NumaPolicy single = numa_policy_for(PLACEMENT_CYCLIC, NODES(4));
  assert_int_equal(numa_policy_home(&touched, 0, 1), 1);
  assert_int_equal(numa_policy_home(&spread, 0, 1), NO_NODE);
  assert_int_equal(single.state, NUMA_NEEDLESS);
  assert_int_equal(numa_policy_home(&single, 0, 4), 4);
}

static void placing_on_absent_nodes_falls_back_to_first_touch(void **state) {
  (void)state;
  const size_t page = memory_round_to_pages(1);
  float *memory = memory_reserve(page);
  const Placement placements[] = {PLACEMENT_CYCLIC, PLACEMENT_INTERLEAVE};
  for (size_t k = 0; k < COUNT_OF(placements); k++) {
    NumaPolicy policy = numa_policy_for(placements[k], NODES(1022, 1023));
    numa_policy_apply(&policy, 0, memory, page);
    assert_int_equal(policy.state, NUMA_REFUSED);
    assert_int_equal(numa_policy_home(&policy, 0, 5), 5);
  }
  memory_release(memory, page);
}

static void the_kernel_finds_written_pages_where_they_were_placed(void **state) {
  (void)state;
  enum { WRITTEN = 3, RESERVED = 5 };
  const NodeSet allowed = nodes_allowed();
  const int node = nodes_round_robin(&allowed, 0);
  const size_t page = memory_round_to_pages(1);
  float *memory = memory_reserve(RESERVED * page);
  NumaPolicy policy = {PLACEMENT_CYCLIC, NUMA_APPLIED, allowed};
  numa_policy_apply(&policy, 0, memory, RESERVED * page);
  memset(memory, 1, WRITTEN * page * sizeof *memory);
  PageCounts counts;
  const bool told = node != NO_NODE && numa_count_pages(&counts, memory, RESERVED * page);
  memory_release(memory, RESERVED * page);
  if (!told) {
    skip();
    return;
  }
  assert_int_equal(policy.state, NUMA_APPLIED);
  assert_int_equal(counts.pages[node], WRITTEN);
}

/* As a container's default profile does. */
static bool numa_calls_forbid(void) {
  struct sock_filter rules[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mbind, 3, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_move_pages, 2, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_get_mempolicy, 1, 0),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)};
  const struct sock_fprog program = {COUNT_OF(rules), rules};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

typedef struct {
  Job job;
  float *memory;
} Writing;

static void item_write(const Job *job, size_t item, int thread) {
  (void)thread;
  ((const Writing *)job)->memory[item] = 1;
}

static bool team_works_though_refused(void) {
  const size_t page = memory_round_to_pages(1);
  float *memory = memory_reserve(page);
  NumaPolicy policy = numa_policy_for(PLACEMENT_INTERLEAVE, NODES(0, 1));
  numa_policy_apply(&policy, 0, memory, page);
  Team team;
  Error error;
  if (!team_init(&team, (TeamSettings){.threads = 2}, &error)) {
    return false;
  }
  team_place_pages(&team, 0, memory, page);
  team_parallel_for(&team, 2, &(Writing){{item_write}, memory}.job);
  PageCounts counts;
  return policy.state == NUMA_REFUSED && team.policy.state == NUMA_REFUSED &&
         memory[0] + memory[1] == 2 && !numa_count_pages(&counts, memory, page);
}

/* No test before this one may start OpenMP's threads, which would not survive the fork. */
static void a_team_works_in_silence_where_placement_is_forbidden(void **state) {
  (void)state;
  enum { WORKED, BROKE, NO_SECCOMP };
  const char *log = scratch_text("log", "");
  const pid_t child = fork();
  if (child == 0) {
    const int file = open(log, O_WRONLY);
    dup2(file, STDOUT_FILENO);
    dup2(file, STDERR_FILENO);
    _exit(!numa_calls_forbid() ? NO_SECCOMP : team_works_though_refused() ? WORKED : BROKE);
  }
  int status;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_true(WIFEXITED(status));
  if (WEXITSTATUS(status) == NO_SECCOMP) {
    skip();
  }
  assert_int_equal(WEXITSTATUS(status), WORKED);
  struct stat printed;
  assert_int_equal(stat(log, &printed), 0);
  assert_int_equal(printed.st_size, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(turns_go_round_sparse_node_numbers),
      cmocka_unit_test(only_allowed_nodes_with_a_thread_are_chosen),
      cmocka_unit_test(a_home_follows_the_placement),
      cmocka_unit_test(placing_on_absent_nodes_falls_back_to_first_touch),
      cmocka_unit_test(the_kernel_finds_written_pages_where_they_were_placed),
      cmocka_unit_test(a_team_works_in_silence_where_placement_is_forbidden),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
