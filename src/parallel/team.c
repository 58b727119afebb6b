#include "parallel/team.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* Learns where the threads run, and whether they have a core each. Their own affinity masks answer
 * for cpusets, OMP_PLACES and OMP_PROC_BIND alike. */
static void team_read_affinity(Team *team) {
  cpu_set_t usable;
  CPU_ZERO(&usable);
  for (int thread = 0; thread < team->threads; thread++) {
    team->thread_nodes[thread] = NO_NODE;
  }
#pragma omp parallel num_threads(team->threads)
  {
    team->thread_nodes[omp_get_thread_num()] = node_current();
    cpu_set_t own;
    if (sched_getaffinity(0, sizeof own, &own) == 0) {
#pragma omp critical(drape_team_survey)
      CPU_OR(&usable, &usable, &own);
    }
  }
  const int cores = CPU_COUNT(&usable);
  team->oversubscribed = team->threads > (cores > 0 ? cores : omp_get_num_procs());
}

bool team_init(Team *team, TeamSettings settings, Error *error) {
  *team = (Team){0};
  if (settings.threads < 0 || settings.threads > TEAM_MAX_THREADS) {
    return error_input(error, NULL, "the number of threads must be from 1 to %d, not %d",
                       TEAM_MAX_THREADS, settings.threads);
  }
  const int usual =
      omp_get_max_threads() < TEAM_MAX_THREADS ? omp_get_max_threads() : TEAM_MAX_THREADS;
  team->max_threads = settings.threads ? settings.threads : usual;
  team->queue_starts = calloc((size_t)team->max_threads + 1, sizeof *team->queue_starts);
  team->thread_nodes = calloc((size_t)team->max_threads, sizeof *team->thread_nodes);
  if (!team->queue_starts || !team->thread_nodes) {
    return error_memory(error);
  }
  team_reconfigure(team, team->max_threads, settings.schedule, settings.chunk);
  const NodeSet allowed = nodes_allowed();
  team->policy = numa_policy_for(settings.placement,
                                 nodes_choose(&allowed, team->thread_nodes, team->threads));
  return true;
}

static void items_free(WorkItems *items) {
  free(items->costs);
  free(items->homes);
  free(items->previous_threads);
  free(items->owners);
  free(items->queue);
  balancer_free(&items->balancer);
}

void team_free(Team *team) {
  items_free(&team->items);
  free(team->queue_starts);
  free(team->thread_nodes);
}

static bool items_init(WorkItems *items, size_t count, int threads) {
  *items = (WorkItems){.count = count,
                       .costs = calloc(count + 1, sizeof *items->costs),
                       .homes = calloc(count + 1, sizeof *items->homes),
                       .previous_threads = calloc(count + 1, sizeof *items->previous_threads),
                       .owners = aligned_alloc(alignof(ItemOwner), (count + 1) * sizeof(ItemOwner)),
                       .queue = calloc(count + 1, sizeof *items->queue)};
  Error error;
  if (!items->costs || !items->homes || !items->previous_threads || !items->owners ||
      !items->queue || !balancer_init(&items->balancer, count, threads, &error)) {
    items_free(items);
    return false;
  }
  for (size_t item = 0; item < count; item++) {
    items->homes[item] = NO_NODE;
    items->previous_threads[item] = items->owners[item].thread = NO_THREAD;
  }
  return true;
}

void team_place_pages(Team *team, size_t item, float *memory, size_t floats) {
  numa_policy_apply(&team->policy, item, memory, floats);
}

static void homes_update(Team *team) {
  WorkItems *items = &team->items;
  for (size_t item = 0; item < items->count; item++) {
    if (items->homes[item] == NO_NODE && items->costs[item] > 0) {
      const int owner = items->owners[item].thread;
      items->homes[item] = numa_policy_home(
          &team->policy, item, owner == NO_THREAD ? NO_NODE : team->thread_nodes[owner]);
    }
  }
}

/* A counting sort by thread. Filling each range from its end leaves `queue_starts` at the
 * starts. */
static void queue_by_thread(Team *team, const int *thread_of) {
  WorkItems *items = &team->items;
  memset(team->queue_starts, 0, ((size_t)team->threads + 1) * sizeof *team->queue_starts);
  for (size_t item = 0; item < items->count; item++) {
    if (thread_of[item] != NO_THREAD) {
      team->queue_starts[thread_of[item]]++;
    }
  }
  for (int thread = 0; thread < team->threads; thread++) {
    team->queue_starts[thread + 1] += team->queue_starts[thread];
  }
  items->queued = team->queue_starts[team->threads];
  for (size_t item = items->count; item-- > 0;) {
    if (thread_of[item] != NO_THREAD) {
      items->queue[--team->queue_starts[thread_of[item]]] = item;
    }
  }
}

static void queue_in_order(WorkItems *items) {
  items->queued = 0;
  for (size_t item = 0; item < items->count; item++) {
    if (items->costs[item] > 0) {
      items->queue[items->queued++] = item;
    }
  }
}

static void team_queue(Team *team) {
  WorkItems *items = &team->items;
  if (team->schedule != SCHEDULE_ACTIVE || team->threads == 1) {
    queue_in_order(items);
    return;
  }
  homes_update(team);
  const Workload work = {items->count,  items->costs,      items->homes, items->previous_threads,
                         team->threads, team->thread_nodes};
  const int *thread_of = balancer_assign(&items->balancer, &work)->thread_of;
  memcpy(items->previous_threads, thread_of, items->count * sizeof *thread_of);
  queue_by_thread(team, thread_of);
}

bool team_assign(Team *team, const size_t *costs, size_t count) {
  if (!team->items.costs || count != team->items.count) {
    WorkItems items;
    if (!items_init(&items, count, team->max_threads)) {
      return false;
    }
    items_free(&team->items);
    team->items = items;
  }
  for (size_t item = 0; item < count; item++) {
    team->items.costs[item] = costs[item];
  }
  team_queue(team);
  team_set_profile(team, team->profile);
  return true;
}

int team_owner(const Team *team, size_t item) {
  const int owner = team->items.owners[item].thread;
  return owner == NO_THREAD ? 0 : owner;
}

void team_reconfigure(Team *team, int threads, Schedule schedule, int chunk) {
  WorkItems *items = &team->items;
  for (size_t item = 0; threads != team->threads && item < items->count; item++) {
    items->previous_threads[item] = NO_THREAD;
  }
  team->threads = threads;
  team->schedule = schedule;
  team->chunk = chunk > 0 ? chunk : 1;
  team_read_affinity(team);
  if (items->costs) {
    team_queue(team);
  }
}

void team_set_profile(Team *team, TeamProfile *profile) {
  team->profile = profile;
  if (profile) {
    profile_begin_period(profile, team->items.costs, team->items.count);
  }
}
