/* The public functions that start a simulation, move it on and read it. */

#include "api/driver.h"
#include "base/number.h"
#include "grid/exchange/stencil.h"
#include "io/scene/read.h"

drape_sim *drape_sim_create(const drape_scene *scene, int threads, drape_error *error) {
  return sim_create_sewn(scene, threads, SIM_PLACED, error);
}

bool drape_sim_advance(drape_sim *sim, double seconds, drape_error *error) {
  if (!(isfinite(seconds) && seconds >= 0)) {
    return error_input(error, NULL, "cannot advance by %s seconds", number_text(seconds).text);
  }
  Run run = run_to_time(sim, sim->state.clock.time + seconds);
  return run_drive(&run, error);
}

bool drape_sim_settle(drape_sim *sim, drape_error *error) {
  Run run;
  return run_to_rest(&run, sim, error) && run_drive(&run, error);
}

bool drape_sim_move_pin(drape_sim *sim, size_t pin, const double move[3], double seconds,
                        drape_error *error) {
  static const Range TIMES = {1e-6, 1e6}; /* s */
  Pins *pins = &sim->energy.pins;
  if (pin >= pins->count) {
    return error_input(error, NULL, "cannot move pin %zu: the scene has %zu", pin, pins->count);
  }
  if (!range_holds(TIMES, seconds)) {
    return error_input(error, NULL, "a pin's move takes from %s to %s seconds, not %s",
                       number_text(TIMES.least).text, number_text(TIMES.most).text,
                       number_text(seconds).text);
  }
  PinState *steered = &pins->states[pin];
  const double now = sim->state.clock.time;
  const Keyframe goal = {.time = now + seconds, .move = {move[0], move[1], move[2]}};
  const Vec3 way = vec_sub(vec_add(steered->start.position, goal.move),
                           motion_pose(steered->motion, &steered->start, now).position);
  const double speed = vec_length(way) / seconds;
  if (!range_holds(QUANTITY_SPEED.range, speed)) {
    return error_input(error, NULL, "pin %zu would move at %s m/s, and the limit is %s m/s", pin,
                       number_text(speed).text, number_text(QUANTITY_SPEED.range.most).text);
  }
  pin_steer(steered, now, goal);
  return true;
}

double drape_sim_time(const drape_sim *sim) {
  return sim->state.clock.time;
}

size_t drape_sim_particle_count(const drape_sim *sim) {
  return sim->model.particle_count;
}

static void vec_store(double to[3], Vec3 value) {
  to[0] = value.x;
  to[1] = value.y;
  to[2] = value.z;
}

void drape_sim_positions(const drape_sim *sim, double *xyz) {
  const Grid *grid = &sim->state.grid;
  for (const Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    for (int j = 0; j < piece->outline.particles[WEFT]; j++) {
      for (int i = 0; i < piece->outline.particles[WARP]; i++) {
        if (outline_has_particle(&piece->outline, (Site){i, j})) {
          vec_store(xyz, level_position(piece->levels, (Site){i, j}));
          xyz += 3;
        }
      }
    }
  }
}

bool drape_sim_pin_force(const drape_sim *sim, size_t pin, double force[3]) {
  if (pin >= sim->model.pin_count) {
    return false;
  }
  vec_store(force, state_pin_force(&sim->state, pin));
  return true;
}

bool drape_sim_obstacle_force(const drape_sim *sim, size_t obstacle, double force[3]) {
  if (obstacle >= sim->model.scene->obstacle_count) {
    return false;
  }
  vec_store(force, state_obstacle_force(&sim->state, obstacle));
  return true;
}
