#include "physics/air.h"

#include "physics/energy.h"

static void prepare(const BlockTask *at) {
  const double drag = at->energy->model->scene->air.drag;
  if (drag > 0) {
    *task_reactions(at).air = KERNELS(at, air)->add_force(
        at->block, drag, at->energy->controls->wind, at->step->duration);
  }
}

const Term air_term = {.prepare = prepare};
