#include "parallel/team.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* Learns where the threads run, and whether they have a core each. Their own affinity masks answer
 * for cpusets, OMP_PLACES and OMP_PROC_BIND alike. */
static void team_survey(Team *team) {
  cpu_set_t usable;
  CPU_ZERO(&usable);
  for (int thread = 0; thread < team->threads; thread++) {
    team->thread_nodes[thread] = NO_NODE;
  }
#pragma omp parallel num_threads(team->threads)
  {
    team->thread_nodes[omp_get_thread_num()] = node_of_caller();
    cpu_set_t own;
    if (sched_getaffinity(0, sizeof own, &own) == 0) {
#pragma omp critical(drape_team_survey)
      CPU_OR(&usable, &usable, &own);
    }
  }
  const int cores = CPU_COUNT(&usable);
  team->crowded = team->threads > (cores > 0 ? cores : omp_get_num_procs());
}

bool team_init(Team *team, TeamSettings settings, Error *error) {
  *team = (Team){0};
  if (settings.threads < 0 || settings.threads > TEAM_MAX_THREADS) {
    return error_input(error, NULL, "the number of threads must be from 1 to %d, not %d",
                       TEAM_MAX_THREADS, settings.threads);
  }
  const int usual =
      omp_get_max_threads() < TEAM_MAX_THREADS ? omp_get_max_threads() : TEAM_MAX_THREADS;
  team->most_threads = settings.threads ? settings.threads : usual;
  team->shares = calloc((size_t)team->most_threads + 1, sizeof *team->shares);
  team->thread_nodes = calloc((size_t)team->most_threads, sizeof *team->thread_nodes);
  if (!team->shares || !team->thread_nodes) {
    return error_memory(error);
  }
  team_regroup(team, team->most_threads, settings.schedule, settings.chunk);
  const NodeSet allowed = nodes_allowed();
  team->placer =
      placer_for(settings.placement, nodes_choose(&allowed, team->thread_nodes, team->threads));
  return true;
}

static void roster_free(Roster *roster) {
  free(roster->costs);
  free(roster->homes);
  free(roster->holders);
  free(roster->owners);
  free(roster->queue);
  dealer_free(&roster->dealer);
}

void team_free(Team *team) {
  roster_free(&team->roster);
  free(team->shares);
  free(team->thread_nodes);
}

static bool roster_init(Roster *roster, size_t count, int threads) {
  *roster = (Roster){.count = count,
                     .costs = calloc(count + 1, sizeof *roster->costs),
                     .homes = calloc(count + 1, sizeof *roster->homes),
                     .holders = calloc(count + 1, sizeof *roster->holders),
                     .owners = aligned_alloc(alignof(Owner), (count + 1) * sizeof(Owner)),
                     .queue = calloc(count + 1, sizeof *roster->queue)};
  Error error;
  if (!roster->costs || !roster->homes || !roster->holders || !roster->owners || !roster->queue ||
      !dealer_init(&roster->dealer, count, threads, &error)) {
    roster_free(roster);
    return false;
  }
  for (size_t item = 0; item < count; item++) {
    roster->homes[item] = NO_NODE;
    roster->holders[item] = roster->owners[item].thread = NO_THREAD;
  }
  return true;
}

void team_place(Team *team, size_t item, float *memory, size_t floats) {
  placer_apply(&team->placer, item, memory, floats);
}

static void homes_learn(Team *team) {
  Roster *roster = &team->roster;
  for (size_t item = 0; item < roster->count; item++) {
    if (roster->homes[item] == NO_NODE && roster->costs[item] > 0) {
      const int owner = roster->owners[item].thread;
      roster->homes[item] = placer_home(&team->placer, item,
                                        owner == NO_THREAD ? NO_NODE : team->thread_nodes[owner]);
    }
  }
}

/* A counting sort by thread. Filling each share from its end leaves `shares` at the starts. */
static void queue_by_share(Team *team, const int *takers) {
  Roster *roster = &team->roster;
  memset(team->shares, 0, ((size_t)team->threads + 1) * sizeof *team->shares);
  for (size_t item = 0; item < roster->count; item++) {
    if (takers[item] != NO_THREAD) {
      team->shares[takers[item]]++;
    }
  }
  for (int thread = 0; thread < team->threads; thread++) {
    team->shares[thread + 1] += team->shares[thread];
  }
  roster->queued = team->shares[team->threads];
  for (size_t item = roster->count; item-- > 0;) {
    if (takers[item] != NO_THREAD) {
      roster->queue[--team->shares[takers[item]]] = item;
    }
  }
}

static void queue_in_order(Roster *roster) {
  roster->queued = 0;
  for (size_t item = 0; item < roster->count; item++) {
    if (roster->costs[item] > 0) {
      roster->queue[roster->queued++] = item;
    }
  }
}

static void team_queue(Team *team) {
  Roster *roster = &team->roster;
  if (team->schedule != SCHEDULE_ACTIVE || team->threads == 1) {
    queue_in_order(roster);
    return;
  }
  homes_learn(team);
  const Workload work = {roster->count,   roster->costs, roster->homes,
                         roster->holders, team->threads, team->thread_nodes};
  const int *takers = dealer_deal(&roster->dealer, &work)->takers;
  memcpy(roster->holders, takers, roster->count * sizeof *takers);
  queue_by_share(team, takers);
}

bool team_deal(Team *team, const size_t *costs, size_t count) {
  if (!team->roster.costs || count != team->roster.count) {
    Roster roster;
    if (!roster_init(&roster, count, team->most_threads)) {
      return false;
    }
    roster_free(&team->roster);
    team->roster = roster;
  }
  for (size_t item = 0; item < count; item++) {
    team->roster.costs[item] = costs[item];
  }
  team_queue(team);
  team_profile(team, team->profile);
  return true;
}

int team_owner(const Team *team, size_t item) {
  const int owner = team->roster.owners[item].thread;
  return owner == NO_THREAD ? 0 : owner;
}

void team_regroup(Team *team, int threads, Schedule schedule, int chunk) {
  Roster *roster = &team->roster;
  for (size_t item = 0; threads != team->threads && item < roster->count; item++) {
    roster->holders[item] = NO_THREAD;
  }
  team->threads = threads;
  team->schedule = schedule;
  team->chunk = chunk > 0 ? chunk : 1;
  team_survey(team);
  if (roster->costs) {
    team_queue(team);
  }
}

void team_profile(Team *team, TeamProfile *profile) {
  team->profile = profile;
  if (profile) {
    profile_begin_period(profile, team->roster.costs, team->roster.count);
  }
}
