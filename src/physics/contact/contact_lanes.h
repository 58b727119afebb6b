/* The contacts of consecutive particles with solids, one to a lane. */
#pragma once

#include "grid/lanes.h"
#include "physics/contact/solid_contacts.h"

/* Against one obstacle. */
struct ParticleContact {
  int slot, obstacle;
  Wide3 normal;
  Wide depth;       /* m, at the end of the step, for a particle with offset zero */
  Wide start_depth; /* m */
  Wide approach;    /* m that the obstacle moves along the normal in this step */
  /* The plane is that of the step's end, and may slant to the way there. Substeps move it along the
   * normal by this many metres, or it would act as a ramp. */
  Wide travel;
  Wide weight; /* 0 in a lane without contact */
};

struct FrictionContact {
  int slot, history; /* which of the block's FrictionHistory it is from */
  bool carried;      /* by a moving obstacle; otherwise `shift` is zero */
  Wide3 normal;
  Wide3 force;    /* N, unless it slips, at offset zero and before the obstacle moves */
  Wide3 shift;    /* m that the obstacle's surface moves in this step */
  Wide bound;     /* N */
  Wide stiffness; /* N/m */
};
