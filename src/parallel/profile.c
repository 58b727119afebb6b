#include "parallel/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool profile_init(TeamProfile *profile, int threads, bool keeps_periods, Error *error) {
  *profile = (TeamProfile){
      .threads = threads,
      .busy = aligned_alloc(alignof(ThreadTime), (size_t)threads * sizeof(ThreadTime)),
      .keeps_periods = keeps_periods};
  if (!profile->busy) {
    return error_memory(error);
  }
  for (int thread = 0; thread < threads; thread++) {
    profile->busy[thread] = (ThreadTime){0};
  }
  return true;
}

void profile_free(TeamProfile *profile) {
  for (size_t p = 0; p < profile->period_count; p++) {
    free(profile->periods[p].costs);
    free(profile->periods[p].seconds);
  }
  free(profile->periods);
  free(profile->busy);
}

static bool period_append(TeamProfile *profile, const size_t *costs, size_t count) {
  ProfilePeriod *periods = realloc(profile->periods, (profile->period_count + 1) * sizeof *periods);
  if (!periods) {
    return false;
  }
  profile->periods = periods;
  ProfilePeriod period = {.count = count,
                          .costs = calloc(count + 1, sizeof *period.costs),
                          .seconds = calloc(count + 1, sizeof *period.seconds)};
  if (!period.costs || !period.seconds) {
    free(period.costs);
    free(period.seconds);
    return false;
  }
  memcpy(period.costs, costs, count * sizeof *costs);
  periods[profile->period_count++] = period;
  return true;
}

void profile_begin_period(TeamProfile *profile, const size_t *costs, size_t count) {
  if (profile->keeps_periods && !period_append(profile, costs, count)) {
    profile->keeps_periods = false;
    profile->out_of_memory = true;
  }
}

void profile_add_other(TeamProfile *profile, int thread, double seconds) {
  profile->busy[thread].latest += seconds;
}

void profile_add_item(TeamProfile *profile, size_t item, int thread, double seconds) {
  profile_add_other(profile, thread, seconds);
  if (profile->keeps_periods) {
    profile->periods[profile->period_count - 1].seconds[item] += seconds;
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
  if (profile->keeps_periods) {
    profile->periods[profile->period_count - 1].sweeps++;
  }
}
