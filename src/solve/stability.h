/* The fastest vibrations that the cloth has, from bounds on the frequencies of a uniform sheet. */
#pragma once

#include "physics/energy.h"

typedef struct {
  double squared; /* 1/s2: its angular frequency */
  double decay;   /* 1/s: from damping */
} Vibration;

/* By what resists them. Soft forces are all but stretch, and so include contact. */
typedef struct {
  Vibration all, stretch, soft, contact;
} Vibrations;

/* `couplings` is as from couplings_frequency_squared. */
Vibrations vibrations_fastest(const Energy *energy, double couplings);

/* The step at which squared dt^2 + 2 decay dt reaches `most`. */
static inline double vibration_step(Vibration vibration, double most) {
  return most /
         (vibration.decay + sqrt(vibration.decay * vibration.decay + most * vibration.squared));
}

/* The longest step, in seconds, that explicit integration can take. */
double stable_step(const Energy *energy, double couplings);
