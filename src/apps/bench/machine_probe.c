#include "apps/bench/machine_probe.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/label.h"
#include "base/number.h"
#include "base/stopwatch.h"

/* The least of some rounds is kept, since a busy machine only ever adds to a time. */
enum { ROUNDS = 8, JOBS = 64, CHUNKS = 4096, LIST_SIZE = 32 };

/* Whether it is the first hardware thread of its core, or the kernel does not say. */
static bool cpu_leads_core(int cpu) {
  const Label path = label_of("/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu);
  FILE *file = fopen(path.text, "re");
  char list[LIST_SIZE];
  const bool leads = !file || !fgets(list, sizeof list, file) || strtol(list, NULL, DECIMAL) == cpu;
  if (file) {
    fclose(file);
  }
  return leads;
}

static int cpus_list(int cpus[CPU_SETSIZE], const cpu_set_t *mask, bool one_to_a_core) {
  int count = 0;
  for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
    if (CPU_ISSET(cpu, mask) && (!one_to_a_core || cpu_leads_core(cpu))) {
      cpus[count++] = cpu;
    }
  }
  return count;
}

void threads_pin(int threads) {
  cpu_set_t mask;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing sets it
  if (getenv("OMP_PROC_BIND") || omp_get_proc_bind() != omp_proc_bind_false ||
      sched_getaffinity(0, sizeof mask, &mask) != 0) {
    return;
  }
  int cpus[CPU_SETSIZE];
  int count = cpus_list(cpus, &mask, true);
  count = count >= threads ? count : cpus_list(cpus, &mask, false);
#pragma omp parallel num_threads(threads)
  if (count >= threads) {
    cpu_set_t own;
    CPU_ZERO(&own);
    CPU_SET(cpus[omp_get_thread_num() * count / threads], &own);
    sched_setaffinity(0, sizeof own, &own);
  }
}

static void item_skip(const Job *job, size_t item, int thread) {
  (void)job, (void)item, (void)thread;
}

static void task_skip(const GraphJob *job, const Stage *stage, Share share, int thread) {
  (void)job, (void)stage, (void)share, (void)thread;
}

typedef struct {
  Job job;
  Team *team;
  TaskGraph *graph;
  Latencies *latencies;
} ProbeJob;

static void probe_lead(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const ProbeJob *probe = (const ProbeJob *)job;
  Team *team = probe->team;
  Latencies *least = probe->latencies;
  for (int round = 0; round < ROUNDS; round++) {
    const double start = stopwatch_now();
    for (int k = 0; k < JOBS; k++) {
      team_parallel_for(team, (size_t)team->threads, &(Job){item_skip});
    }
    const double middle = stopwatch_now();
    team_run(team, probe->graph, ALL_STAGES, &(GraphJob){task_skip});
    least->take = fmin(least->take, (stopwatch_now() - middle) / CHUNKS);
    least->barrier = fmin(least->barrier, (middle - start) / JOBS / log2(team->threads));
  }
}

bool latencies_measure(Latencies *latencies, Team *team) {
  TaskGraph graph = {0};
  graph_add_loop(&graph);
  for (int k = 0; k < CHUNKS; k++) {
    graph_add_item(&graph, (WorkItem){1, NO_NODE, .twin = NO_ITEM});
  }
  graph_add_stage(&graph, (Stage){0});
  const bool ok = graph_finish(&graph, team->threads);
  const Schedule schedule = team->schedule;
  const int chunk = team->chunk;
  *latencies = (Latencies){INFINITY, INFINITY};
  if (ok) {
    team_reconfigure(team, team->threads, SCHEDULE_DYNAMIC, 1);
    team_run_persistent(team, &(ProbeJob){{probe_lead}, team, &graph, latencies}.job);
    team_reconfigure(team, team->threads, schedule, chunk);
  }
  graph_free(&graph);
  return ok;
}
