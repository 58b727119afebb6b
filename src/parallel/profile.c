#include "parallel/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/stopwatch.h"

bool profile_init(TeamProfile *profile, int threads, bool keeps_tasks, Error *error) {
  *profile = (TeamProfile){
      .threads = threads,
      .busy = aligned_alloc(alignof(ThreadTime), (size_t)threads * sizeof(ThreadTime)),
      .keeps_tasks = keeps_tasks};
  if (!profile->busy) {
    return error_memory(error);
  }
  for (int thread = 0; thread < threads; thread++) {
    profile->busy[thread] = (ThreadTime){0};
  }
  return true;
}

void profile_free(TeamProfile *profile) {
  for (size_t g = 0; g < profile->graphs.count; g++) {
    graph_free(&profile->graphs.items[g]);
  }
  free(profile->graphs.items);
  free(profile->records.items);
  free(profile->seconds.items);
  free(profile->busy);
}

static bool graph_keep(TeamProfile *profile, const TaskGraph *graph, size_t *number) {
  for (*number = profile->graphs.count; (*number)-- > 0;) {
    if (profile->graphs.items[*number].identity == graph->identity) {
      return true;
    }
  }
  *number = profile->graphs.count;
  if (!LIST_ADD(profile->graphs, (TaskGraph){0})) {
    return false;
  }
  graph_copy(&profile->graphs.items[*number], graph);
  return !profile->graphs.items[*number].out_of_memory;
}

void profile_begin_sweep(TeamProfile *profile, SweepRecord record, const TaskGraph *graph) {
  if (!profile->keeps_tasks) {
    return;
  }
  const double start = stopwatch_now();
  record.first = profile->seconds.count;
  if ((!graph || graph_keep(profile, graph, &record.graph)) &&
      LIST_RESERVE(profile->seconds, record.first + record.count + 1) &&
      LIST_ADD(profile->records, record)) {
    memset(profile->seconds.items + record.first, 0, record.count * sizeof(float));
    profile->seconds.count += record.count;
  } else {
    profile->keeps_tasks = false;
    profile->out_of_memory = true;
  }
  profile->own_seconds += stopwatch_now() - start;
}

void profile_add_task(TeamProfile *profile, size_t task, int thread, double seconds) {
  profile->busy[thread].latest += seconds;
  if (profile->keeps_tasks) {
    profile->seconds.items[profile->records.items[profile->records.count - 1].first + task] =
        (float)seconds;
  }
}

void profile_end_sweep(TeamProfile *profile, double seconds) {
  double busiest = 0;
  for (ThreadTime *busy = profile->busy; busy < profile->busy + profile->threads; busy++) {
    busiest = fmax(busiest, busy->latest);
    *busy = (ThreadTime){.total = busy->total + busy->latest};
  }
  profile->sweeps++;
  profile->sweep_seconds += seconds;
  profile->busiest_seconds += busiest;
}
