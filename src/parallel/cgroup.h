/* The limits that Linux's control groups set on this process, as containers and Slurm do. */
#pragma once

/* The tightest of its own group and of those above it; infinite where there is none. */
typedef struct {
  double cpus;  /* the quota, in whole CPUs' time */
  double bytes; /* of memory */
} CgroupLimits;

/* For versions 1 and 2. `root` goes before every path: it is "" but for tests. */
CgroupLimits cgroup_limits(const char *root);
