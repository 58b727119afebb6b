/* Stretch, shear and bending. Each has its own header, but they are one term, since a kernel that
 * evaluates them together passes over memory once. */
#include "physics/energy.h"

static void prepare(const BlockTask *at) {
  KERNELS(at, bending_friction)->add_force(at->block, at->scratch);
}

static void gradient(const BlockTask *at, const Evaluation *evaluation) {
  KERNELS(at, gradient)->gradient(at->block, at->scratch, evaluation);
}

static double estimate(const BlockTask *at, const Evaluation *evaluation) {
  return KERNELS(at, hessian)->estimate(at->block, at->scratch, evaluation, evaluation->hessian);
}

const Term fabric_term = {.prepare = prepare, .gradient = gradient, .hessian = estimate};
