#include "sim/pinning.h"

#include <stdlib.h>

#include "adapt/plan.h"

static int nearest_line(const Outline *outline, Yarn yarn, double flat) {
  const int last = outline->particles[yarn] - 1;
  return (int)fmin(fmax(round((flat / outline->size[yarn] + 0.5) * last), 0), last);
}

/* Lists the pin's particles, and returns their number. An edge is the outermost yarn on its side.
 */
static size_t pin_sites(const Pin *pin, const Outline *outline, Site *sites) {
  if (pin->place == PIN_POINT) {
    sites[0] = (Site){nearest_line(outline, WARP, pin->at[WARP]),
                      nearest_line(outline, WEFT, pin->at[WEFT])};
    return outline_has_particle(outline, sites[0]) ? 1 : 0;
  }
  const bool along_weft = pin->place == PIN_LEFT || pin->place == PIN_RIGHT;
  const bool at_end = pin->place == PIN_RIGHT || pin->place == PIN_TOP;
  const int line = at_end ? outline->particles[along_weft ? WARP : WEFT] - 1 : 0;
  size_t count = 0;
  for (int k = 0; k < outline->particles[along_weft ? WEFT : WARP]; k++) {
    const Site site = along_weft ? (Site){line, k} : (Site){k, line};
    if (outline_has_particle(outline, site)) {
      sites[count++] = site;
    }
  }
  return count;
}

static bool pin_apply(System *system, const Piece *piece, const Pin *pin, bool holding,
                      Error *error) {
  const int *particles = piece->outline.particles;
  Site *sites = calloc((size_t)particles[WARP] + (size_t)particles[WEFT], sizeof *sites);
  if (!sites) {
    return error_memory(error);
  }
  const size_t count = pin_sites(pin, &piece->outline, sites);
  for (size_t s = 0; s < count; s++) {
    plan_anchor(piece, sites[s]);
  }
  const bool ok = count == 0 ? error_input(error, &pin->origin, "there is no cloth at this pin")
                             : !holding || pins_add(&system->pins, &system->grid, piece, sites,
                                                    count, &pin->motion, error);
  free(sites);
  return ok;
}

static bool pins_apply(Sim *sim, bool holding, Error *error) {
  System *system = &sim->system;
  for (size_t p = 0; p < system->grid.piece_count; p++) {
    const Cloth *cloth = &sim->scene->cloths[p];
    for (size_t k = 0; k < cloth->pin_count; k++) {
      if (!pin_apply(system, &system->grid.pieces[p], &cloth->pins[k], holding, error)) {
        return false;
      }
    }
  }
  return true;
}

bool pinning_anchor(Sim *sim, Error *error) {
  return pins_apply(sim, false, error);
}

bool pinning_hold(Sim *sim, Error *error) {
  return pins_apply(sim, true, error) && pins_index(&sim->system.pins, &sim->system.grid, error);
}
