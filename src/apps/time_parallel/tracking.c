/* Both forces are critically damped springs. A guide's force is constant over a step, so each is
 * the one that the spring would have at the step's end, which is stable at any stiffness. */
#include "apps/time_parallel/tracking.h"

#include <stdlib.h>

enum { MOST_PATCHES = 8, LEAST_PATCH_CELLS = 2 }; /* along a piece; of the route along a patch */
static const double TRACKING_RATE = 10;           /* rad a period */
static const double APPROACH = 1;                 /* periods */
/* The goal's spring has this rate in rad per time left, so it stiffens as the cut nears. Its pull
 * is enough to turn a fold over, but is limited, as layers may lie in its way. */
static const double CLOSING_RATE = 8, MOST_PULL = 100 * EARTH_GRAVITY;

/* The acceleration for each metre, and each metre a second, that the cloth lags. */
typedef struct {
  double stiffness, damping;
} Spring;

static Spring spring_over(double rate, double duration) {
  const double give = (1 + rate * duration) * (1 + rate * duration);
  return (Spring){rate * rate / give, rate * (2 + rate * duration) / give};
}

static Vec3 spring_pull(Spring spring, Phase lag) {
  return vec_add_scaled(vec_scale(lag.position, spring.stiffness), spring.damping, lag.velocity);
}

static inline void particle_push(Block *block, int slot, Vec3 acceleration) {
  const double mass = block_cell_mass(block) * block->weights.mobile[slot];
  field_set(block->work.constant_force, slot,
            vec_add_scaled(field_get(block->work.constant_force, slot), mass, acceleration));
}

/* The pull is linear along each patch of a row. */
static void row_track(const Tracker *tracker, const Net *net, Block *block, int row,
                      Spring spring) {
  const int level = block->level->number;
  const Between v = net_locate(net, WEFT, (block->origin.j + row) << level);
  for (int column = block->busy.begin.i; column < block->busy.end.i;) {
    const Between u = net_locate(net, WARP, (block->origin.i + column) << level);
    Vec3 ends[2];
    for (int k = 0; k < 2; k++) {
      const Phase *lag = &tracker->lags[net_node(net, (Site){u.before + k, v.before})];
      ends[k] =
          vec_mix(spring_pull(spring, lag[0]), spring_pull(spring, lag[net->nodes[WARP]]), v.share);
    }
    const int end = net_line(net, WARP, u.before + 1);
    const double pace = (double)(1 << level) / (end - net_line(net, WARP, u.before));
    double share = u.share;
    do {
      particle_push(block, row * block->stride + column, vec_mix(ends[0], ends[1], share));
      share += pace;
    } while (++column < block->busy.end.i && (block->origin.i + column) << level < end);
  }
}

/* A particle aims at its place in the goal, carried back along the route to the present. */
static void block_close(const Tracker *tracker, size_t piece, Block *block, const Step *step) {
  const Goal *goal = &tracker->goal;
  const Net *net = &goal->lattice->nets[piece];
  const double left = goal->time - step->time, onset = 1 - left / tracker_approach(tracker->sim);
  const Spring spring = spring_over(sqrt(onset) * CLOSING_RATE / left, step->duration);
  FOR_EACH_SLOT (slot, block->particles) {
    const Site site = block_finest_site(block, slot);
    if (block->weights.mobile[slot] > 0 && outline_has_particle(net->outline, site)) {
      const Phase aim =
          phase_add_scaled(goal->phases[net_node(net, site)], 1,
                           lattice_blend(&tracker->route->lattice, piece, tracker->coarse, site));
      const Vec3 pull = spring_pull(spring, phase_add_scaled(aim, -1, block_phase(block, slot)));
      particle_push(block, slot, vec_scale(pull, MOST_PULL / fmax(vec_length(pull), MOST_PULL)));
    }
  }
}

static void guide_push(const ExternalForce *guide, Block *block, const Step *step) {
  const Tracker *tracker = (const Tracker *)guide;
  const Sim *sim = tracker->sim;
  const size_t piece = (size_t)(block->piece - sim->state.grid.pieces);
  const Spring spring = spring_over(TRACKING_RATE / sim->model.period, step->duration);
  for (int row = block->busy.begin.j; row < block->busy.end.j; row++) {
    row_track(tracker, &tracker->patches.nets[piece], block, row, spring);
  }
  if (tracker->closing) {
    block_close(tracker, piece, block, step);
  }
}

static void net_average(Tracker *tracker, size_t piece) {
  const Lattice *lattice = &tracker->route->lattice;
  const Net *net = &lattice->nets[piece];
  for (int j = 0; j < net->nodes[WEFT]; j++) {
    for (int i = 0; i < net->nodes[WARP]; i++) {
      const size_t node = net_node(net, (Site){i, j});
      const Phase lag = phase_add_scaled(tracker->coarse[node], -1, tracker->fine[node]);
      const Corners tents = net_corners(&tracker->patches.nets[piece], net_site(net, (Site){i, j}));
      for (int k = 0; k < 4 && lattice->present[node]; k++) {
        Phase *sum = &tracker->lags[tents.nodes[k]];
        *sum = phase_add_scaled(*sum, tents.weights[k], lag);
        tracker->areas[tents.nodes[k]] += tents.weights[k];
      }
    }
  }
}

/* Both runs are sampled at the same sites, so their meshes do not bias the averages. */
static void lags_measure(Tracker *tracker) {
  const size_t count = tracker->patches.node_count;
  lattice_sample(&tracker->route->lattice, tracker->sim, tracker->fine);
  route_at(tracker->route, tracker->sim->state.clock.time, tracker->coarse);
  memset(tracker->lags, 0, count * sizeof *tracker->lags);
  memset(tracker->areas, 0, count * sizeof *tracker->areas);
  for (size_t piece = 0; piece < tracker->patches.net_count; piece++) {
    net_average(tracker, piece);
  }
  for (size_t k = 0; k < count; k++) {
    const double area = tracker->areas[k];
    tracker->lags[k] = phase_add_scaled((Phase){0}, area > 0 ? 1 / area : 0, tracker->lags[k]);
  }
}

static bool tracker_step(Run *run, double until, Error *error) {
  Tracker *tracker = run->context;
  Sim *sim = tracker->sim;
  const Goal *goal = &tracker->goal;
  lags_measure(tracker);
  tracker->closing =
      goal->phases && goal->time - sim->state.clock.time < tracker_approach(tracker->sim);
  if (tracker->closing) {
    route_change(tracker->route, sim->state.clock.time, goal->time, tracker->coarse);
  }
  const Clock clock = sim->state.clock;
  Error ignored;
  sim->controls.external = &tracker->guide;
  const bool guided = sim_step(tracker->sim, until, &ignored);
  sim->controls.external = NULL;
  if (guided) {
    return true;
  }
  sim->state.clock = clock; /* the forces may be what made the step fail */
  return sim_step_on_mesh(sim, until, error);
}

Run tracker_run(Tracker *tracker, double end) {
  Run run = run_to_time(tracker->sim, end);
  run.step = tracker_step;
  run.context = tracker;
  return run;
}

double tracker_approach(const Sim *sim) {
  return APPROACH * sim->model.period;
}

bool tracker_init(Tracker *tracker, Sim *sim, const Route *route, Error *error) {
  *tracker = (Tracker){.guide = {guide_push}, .sim = sim, .route = route};
  int stride = route->lattice.nets[0].stride;
  for (size_t p = 1; p < route->lattice.net_count; p++) {
    stride = stride < route->lattice.nets[p].stride ? stride : route->lattice.nets[p].stride;
  }
  if (!lattice_init(&tracker->patches, sim->model.scene, LEAST_PATCH_CELLS * stride, MOST_PATCHES,
                    error)) {
    return false;
  }
  tracker->areas = calloc(tracker->patches.node_count, sizeof *tracker->areas);
  tracker->lags = lattice_phases(&tracker->patches);
  tracker->fine = lattice_phases(&route->lattice);
  tracker->coarse = lattice_phases(&route->lattice);
  return (tracker->areas && tracker->lags && tracker->fine && tracker->coarse) ||
         error_memory(error);
}

void tracker_free(Tracker *tracker) {
  lattice_free(&tracker->patches);
  free(tracker->areas);
  free(tracker->lags);
  free(tracker->fine);
  free(tracker->coarse);
}
