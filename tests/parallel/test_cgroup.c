/* Control groups, in trees of files laid out as the kernel's are. */
#include <math.h>

#include "base/file.h"
#include "base/label.h"
#include "parallel/cgroup.h"
#include "support/check.h"

static const char *machine; /* the folder that stands for the root */

static void put(const char *folder, const char *name, const char *text) {
  Error error;
  assert_ok(folder_prepare(scratch_path(label_of("%s/%s", machine, folder).text), &error), &error);
  scratch_text(label_of("%s/%s/%s", machine, folder, name).text, text);
}

static CgroupLimits limits_with(const char *groups, const char *mounts) {
  put("proc/self", "cgroup", groups);
  put("proc/self", "mountinfo", mounts);
  return cgroup_limits(scratch_path(machine));
}

#define DISK "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
#define UNIFIED                                                                                    \
  "35 22 0:30 / /sys/fs/cgroup rw,nosuid shared:9 master:2 - cgroup2 cgroup2 rw,nsdelegate\n"

static void slurm_limits_a_job_above_the_task(void **state) {
  (void)state;
  machine = "slurm";
  put("sys/fs/cgroup/slurm", "memory.max", "68719476736\n");
  put("sys/fs/cgroup/slurm/job_7", "memory.max", "4294967296\n");
  put("sys/fs/cgroup/slurm/job_7", "cpu.max", "250000 100000\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/task_0", "memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/task_0", "cpu.max", "max 100000\n");
  put("sys/fs/cgroup/slurm/job_8", "memory.max", "1024\n");
  const CgroupLimits limits = limits_with("0::/slurm/job_7/step_0/task_0\n", DISK UNIFIED);
  assert_near(limits.bytes, 4294967296, 0);
  assert_near(limits.cpus, 2.5, 0);
}

static void a_container_sees_its_own_group_as_the_root(void **state) {
  (void)state;
  machine = "container";
  put("sys/fs/cgroup", "cpu.max", "200000 50000\n");
  const CgroupLimits limits = limits_with("0::/\n", UNIFIED);
  assert_near(limits.cpus, 4, 0);
  assert_true(isinf(limits.bytes));
}

/* Each controller has a hierarchy, of which only the container's part is mounted. */
static void version_1_is_read_through_partial_mounts(void **state) {
  (void)state;
  machine = "docker";
  put("cg/cpu,cpuacct", "cpu.cfs_quota_us", "150000\n");
  put("cg/cpu,cpuacct", "cpu.cfs_period_us", "100000\n");
  put("cg/cpu,cpuacct/inner", "cpu.cfs_quota_us", "-1\n");
  put("cg/cpu,cpuacct/inner", "cpu.cfs_period_us", "100000\n");
  put("cg/my memory", "memory.limit_in_bytes", "9223372036854771712\n");
  put("cg/my memory/a:b", "memory.limit_in_bytes", "536870912\n");
  put("cg/other", "memory.limit_in_bytes", "1024\n");
  const CgroupLimits limits = limits_with(
      "5:cpuset:/docker/f00\n4:cpu,cpuacct:/docker/f00/inner\n3:memory:/docker/f00/a:b\n0::/\n",
      "40 22 0:35 /docker/f00 /cg/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
      "41 22 0:36 /docker/f00 /cg/my\\040memory ro - cgroup cgroup rw,memory\n"
      "42 22 0:36 /docker/f0 /cg/other ro - cgroup cgroup rw,memory\n");
  assert_near(limits.cpus, 1.5, 0);
  assert_near(limits.bytes, 536870912, 0);
}

static void what_is_missing_or_garbled_sets_no_limit(void **state) {
  (void)state;
  machine = "odd";
  assert_true(isinf(cgroup_limits(scratch_path(machine)).cpus));
  put("sys/fs/cgroup", "cpu.max", "");
  const CgroupLimits limits = limits_with("\n0\n0::/gone\n", " - \n1 2 - cgroup2\n" UNIFIED);
  assert_true(isinf(limits.cpus) && isinf(limits.bytes));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(slurm_limits_a_job_above_the_task),
      cmocka_unit_test(a_container_sees_its_own_group_as_the_root),
      cmocka_unit_test(version_1_is_read_through_partial_mounts),
      cmocka_unit_test(what_is_missing_or_garbled_sets_no_limit),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
