#include "apps/time_parallel/keeping.h"

#include <stdlib.h>

#include "base/array.h"

enum { PHASE_VALUES = 6 };
_Static_assert(sizeof(Phase) == PHASE_VALUES * sizeof(double), "phases are kept in place");

static bool int_keep(const Section *section, const char *name, int *value, int most) {
  size_t wide = (size_t)*value;
  return section_count(section, name, &wide, (size_t)most) && (*value = (int)wide, true);
}

/* Reading allocates them. */
static bool phases_keep(const Section *section, const char *name, const Lattice *lattice,
                        Phase **phases) {
  if (section->reading && !*phases) {
    *phases = lattice_phases(lattice);
    section->buffer->broken |= !*phases;
  }
  return *phases && section_doubles(section, name, &(*phases)->position.x,
                                    PHASE_VALUES * lattice->node_count, STORED_POSITIONS);
}

static void waypoint_keep(Route *route, size_t number, const Section *section) {
  Waypoint *point = &route->points.items[number];
  section_check(section, "waypoint",
                section_double(section, "time", &point->time, STORED_TIMES) &&
                    (number == 0 || point->time > point[-1].time) &&
                    phases_keep(section, "phases", &route->lattice, &point->phases));
}

static void route_keep(Route *route, Section parent) {
  for (size_t k = 0; parent.reading || k < route->points.count; k++) {
    const Section section = section_item(&parent, "waypoint");
    if (!section_is_there(&section)) {
      break;
    }
    if (parent.reading && !LIST_ADD(route->points, (Waypoint){0})) {
      parent.buffer->broken = true;
      break;
    }
    waypoint_keep(route, k, &section);
    section_close(&section);
  }
  /* Only the very first stands alone. */
  section_check(&parent, "waypoint", route->points.count != 1 || route_end(route) == 0);
}

bool share_keep(Rank *rank, const Section *root, Error *error) {
  const Section section = section_open(root, "shared");
  size_t legs = rank->legs;
  section_check(&section, "shared",
                section_count(&section, "legs", &legs, INT_MAX) &&
                    int_keep(&section, "coarsening", &rank->coarsening, 1 << (MAX_LEVELS - 1)) &&
                    legs > 0 && __builtin_popcount((unsigned)rank->coarsening) == 1);
  section_double(&section, "elapsed", &rank->elapsed, ANY_AMOUNT);
  section_close(&section);
  if (section_is_sound(root, error) && legs > rank->legs) {
    return error_input(error, NULL, "it has %zu legs, and so needs %zu ranks, not %d", legs, legs,
                       rank->book.ranks);
  }
  rank->book.partition.legs = rank->legs = legs;
  return section_is_sound(root, error);
}

static void cuts_keep(Partition *partition, const Section *section) {
  section_count(section, "legs_begun", &partition->begun, partition->legs);
  Section cuts = *section;
  for (size_t leg = 1; leg < partition->begun; leg++) {
    const Section cut = section_item(&cuts, "cut");
    section_count(&cut, "frame", &partition->starts[leg], partition->last_frame);
    section_check(&cut, "cut", partition->starts[leg] > partition->starts[leg - 1]);
    section_close(&cut);
  }
  section_check(section, "legs_begun", partition->begun > 0);
}

/* These bear only on the cuts to come, and on the chart. */
static void costs_keep(Logbook *book, const Section *section) {
  Partition *partition = &book->partition;
  const size_t frames = partition->last_frame + 1;
  section_doubles(section, "coarse_spent", partition->coarse_spent, frames, ANY_AMOUNT);
  section_double(section, "coarse_cost", &partition->costs.coarse, ANY_AMOUNT);
  section_double(section, "fine_cost", &partition->costs.fine, ANY_AMOUNT);
  Section entries = *section;
  for (Entry *entry = book->entries; entry < book->entries + frames; entry++) {
    const Section item = section_item(&entries, "frame");
    double times[] = {entry->coarse, entry->fine};
    section_doubles(&item, "reached", times, COUNT_OF(times), ANY_AMOUNT);
    entry->coarse = times[0];
    entry->fine = times[1];
    section_close(&item);
  }
}

bool scout_keep(Rank *rank, const Section *root, Error *error) {
  const Partition *partition = &rank->book.partition;
  const Section section = section_open(root, "scout");
  section_count(&section, "frames_done", &rank->scouted.frames, partition->last_frame);
  section_count(&section, "waypoints_done", &rank->scouted.waypoints, INT_MAX);
  section_count(&section, "postponed", &rank->book.postponed, partition->last_frame);
  cuts_keep(&rank->book.partition, &section);
  route_keep(&rank->route, section);
  section_check(&section, "waypoint", rank->route.points.count > 0);
  if (!partition_is_done(partition) && rank->scouted.frames < partition->last_frame) {
    const Section state = section_open(&section, "state");
    if (!sim_serialize(rank->coarse.sim, &state, error)) {
      return false;
    }
    section_close(&state);
  }
  costs_keep(&rank->book, &section);
  section_close(&section);
  return section_is_sound(root, error);
}

/* A goal may overtake the leader's letters, and then stem from a cut that the checkpoint lacks. It
 * is kept only with its end, and is sent again in any case. */
static void orders_keep(Rank *rank, const Section *section) {
  Orders *orders = &rank->orders;
  const size_t last = rank->book.partition.last_frame;
  section_flag(section, "started", &orders->started);
  section_count(section, "first_frame", &orders->first_frame, last);
  if (section->reading ? section_has(section, "end_frame") : orders->end_frame != SIZE_MAX) {
    section_count(section, "end_frame", &orders->end_frame, last);
    if (section->reading ? section_has(section, "goal") : orders->goal != NULL) {
      phases_keep(section, "goal", &rank->particles, &orders->goal);
    }
  }
  if (orders->started && !rank->trek.under_way) {
    const Section state = section_open(section, "coarse_state");
    section->reading ? section_get_records(&state, &orders->state)
                     : section_put_records(&state, &orders->state);
    section_close(&state);
  }
}

static void account_keep(Account *account, const Section *section) {
  static const char *const SPELLS[ACTIVITY_COUNT] = {"coarse_spell", "recovery_spell", "fine_spell",
                                                     "output_spell"};
  for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
    double times[] = {account->spells[activity].begin, account->spells[activity].end};
    section_doubles(section, SPELLS[activity], times, COUNT_OF(times), ANY_AMOUNT);
    account->spells[activity] = (Spell){times[0], times[1]};
  }
  section_double(section, "waiting", &account->waiting, ANY_AMOUNT);
  int end = (int)account->recovery.state;
  int_keep(section, "recovery_end", &end, RECOVERY_BLOCKED);
  account->recovery.state = (RecoveryState)end;
  int_keep(section, "recovery_iterations", &account->recovery.iterations, INT_MAX);
  int_keep(section, "recovery_shortened", &account->recovery.shortened, INT_MAX);
  section_double(section, "first_move", &account->moves.first, ANY_AMOUNT);
  section_double(section, "last_move", &account->moves.last, ANY_AMOUNT);
  section_double(section, "jump", &account->moves.jump, ANY_AMOUNT);
  section_double(section, "gap", &account->moves.gap, ANY_AMOUNT);
  section_flag(section, "arrived", &account->arrived);
}

static bool trek_keep(Rank *rank, const Section *section, Error *error) {
  Trek *trek = &rank->trek;
  const Orders *orders = &rank->orders;
  section_count(section, "frame", &trek->frame, rank->book.partition.last_frame);
  if (rank->legs > 1) {
    phases_keep(section, "first_phases", &rank->particles, &trek->first);
    phases_keep(section, "phases", &rank->particles, &trek->now);
  }
  if (!recording_serialize(rank->sim, &rank->recorder, &rank->timing, section, error)) {
    return false;
  }
  const size_t count = rank->account.frame_count = json_array_size(rank->recorder.report.frames);
  section_check(section, "frame",
                trek->frame <= orders->end_frame &&
                    rank->recorder.frames == orders->first_frame + count &&
                    rank->recorder.frames + rank->account.arrived == trek->frame + 1);
  return true;
}

/* A leg that is still recovering its detail will do so again. */
bool leg_keep(Rank *rank, bool leads, const Section *section, Error *error) {
  section_flag(section, "under_way", &rank->trek.under_way);
  orders_keep(rank, section);
  account_keep(&rank->account, section);
  if (!leads) {
    route_keep(&rank->route, *section);
  }
  section_check(section, "waypoint", !rank->orders.started || rank->route.points.count > 1);
  return (!rank->trek.under_way || trek_keep(rank, section, error)) &&
         section_is_sound(section, error);
}

Section leg_section(const Section *root, size_t rank) {
  Section legs = *root, leg;
  size_t number;
  do {
    leg = section_item(&legs, "leg");
    number = SIZE_MAX;
    section_check(root, "leg", section_is_there(&leg));
    section_count(&leg, "rank", &number, INT_MAX);
  } while (number != rank && section_is_there(&leg));
  return leg;
}

bool leg_is_under_way(const Section *root, size_t rank) {
  const Section leg = leg_section(root, rank);
  bool under_way = false;
  section_flag(&leg, "under_way", &under_way);
  return under_way;
}

size_t legs_reach(const Section *root) {
  Section legs = *root;
  size_t reach = 0;
  for (Section leg; leg = section_item(&legs, "leg"), section_is_there(&leg);) {
    size_t frame = 0;
    if (section_has(&leg, "frame") && section_count(&leg, "frame", &frame, INT_MAX) &&
        frame >= reach) {
      reach = frame + 1;
    }
  }
  return reach;
}

void rank_free(Rank *rank) {
  coarse_free(&rank->coarse);
  logbook_free(&rank->book);
  buffer_free(&rank->orders.state);
  free(rank->orders.goal);
  free(rank->trek.first);
  free(rank->trek.now);
  free(rank->trek.before);
  checkpoint_free(&rank->checkpointer.checkpoint);
  lattice_free(&rank->particles);
  route_free(&rank->route);
  recorder_close(&rank->recorder);
  drape_sim_destroy(rank->sim);
}
