/* What the position-based solvers keep for a block during a step, and their kernels.
 * docs/realtime.md has the method. Multipliers are kept as the forces that they stand for. Only
 * stretch is projected as a constraint; "soft" is all else: shear, bending, twist and contact. */
#pragma once

#include "grid/workspace.h"
#include "solve/solver.h"

/* What an iteration changes. */
typedef struct {
  Field offset;               /* m */
  Field soft;                 /* m/s2: the multipliers of all but stretch, summed by particle */
  float *tension[YARN_COUNT]; /* N: each edge's multiplier */
} Iterate;

/* Long-range attachments: each particle to its nearest pin. */
typedef struct {
  Field start, move; /* m: the pin's place from the particle's base, and its move in the step */
  float *length;     /* m */
} Attachments;

/* One iteration's constants. */
typedef struct {
  float duration;           /* s, of the substep */
  float viscosity;          /* as in HistoryUse */
  float relaxation;         /* of the soft forces */
  float lag;                /* s: how long a held force has been out of date when it is renewed */
  bool first;               /* the multipliers are zero, whatever their arrays hold */
  bool discard_multipliers; /* they are that, and need not be kept either */
  bool compliant;           /* XPBD: a constraint takes off the force that it already bears */
  bool coloured;            /* Gauss-Seidel, and not Jacobi */
  bool overrelaxed;         /* so that this iteration alone makes a yarn as stiff as it should be */
} XpbdPass;

typedef struct {
  Iterate now;             /* its offset is the block's */
  Iterate latest, earlier; /* Chebyshev: the last two */
  float *mobility; /* m/N: dt^2 over mass, in the halo and at hanging nodes too; 0 at pins */
  float *first_colour[YARN_COUNT]; /* 1 for an edge of its yarn's first colour, or else 0 */
  bool coloured;                   /* those have been set */
  float *gain[YARN_COUNT]; /* N/m: the change in tension for an extension, if that is constant */
  Field origin;            /* m: the offset at which the substep began */
  Field held;          /* m/s2: from the constant force and the soft forces that are being held */
  Field kept_velocity; /* the state's, while a solve uses that */
  Attachments attachments;
} XpbdBlock;

typedef struct {
  Solver solver;
  Workspace memory;
  XpbdBlock *blocks; /* [grid.block_count] */
  XpbdPass pass;     /* of the last solve */
} XpbdSolver;

/* As SolverType.init and free. */
bool xpbd_init(Solver *solver, Error *error);
void xpbd_free(Solver *solver);

/* Sets a block up for a step, in two sweeps. The first follows stage_open... */
void setup_begin(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass, bool long_range);
/* ...and the second leaves the second mailbox to be posted to next. */
void setup_finish(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass);

typedef struct {
  /* Once a step, when the mobilities are complete. */
  void (*prepare)(Block *block, XpbdBlock *xpbd, const XpbdPass *pass);
  /* Projects every edge, in the halo too, which leaves the owned particles right. If the block has
   * hanging nodes, scratch->gradient is left with what acted on them. Returns the sum of the
   * squared changes in tension, in N2. */
  double (*project)(Block *block, XpbdBlock *xpbd, Scratch *scratch, const XpbdPass *pass);
} StretchKernels;

/* Makes up for the lag of a held force: `scale` times its change in acceleration is added. */
typedef struct {
  Field motion;
  float scale;
} LagCorrection;

/* Between substeps, a particle's velocity is its move from the origin over the substep. */
typedef struct {
  /* Sets the mobility of the block's own particles. */
  void (*set_mobility)(const Block *block, XpbdBlock *xpbd, float duration);
  /* Sets the state's acceleration, at pins too, from the gradient less the constant force. */
  void (*soft_acceleration)(Block *block, const Scratch *scratch);
  /* Sets the held acceleration from the constant force, and `relaxation` times the state's... */
  void (*hold_forces)(const Block *block, XpbdBlock *xpbd, float relaxation);
  /* ...or times that of the rest of scratch->gradient. */
  void (*renew_forces)(const Block *block, XpbdBlock *xpbd, const Scratch *scratch,
                       float relaxation, LagCorrection correction);
  /* Sets the origins from the state's velocity. */
  void (*set_origins)(const Block *block, XpbdBlock *xpbd, float duration);
  /* Moves them for the forces in scratch->gradient. */
  void (*apply_forces)(const Block *block, XpbdBlock *xpbd, const Scratch *scratch,
                       float relaxation);
  /* Begins a substep: moves particles on by their velocity and the held acceleration. */
  void (*predict)(Block *block, XpbdBlock *xpbd, float duration);
  /* Relaxes the soft multipliers toward the state's acceleration, and moves the particles. */
  void (*relax_soft)(Block *block, XpbdBlock *xpbd, const XpbdPass *pass);
  void (*attach)(Block *block, const XpbdBlock *xpbd, float progress);
  /* Chebyshev's step: moves the iterate `weight` of the way from the one before the last. */
  void (*extrapolate)(const Block *block, XpbdBlock *xpbd, float weight);
  /* Ends a substep: sets the state's velocity from its move. */
  void (*update_velocity)(Block *block, const XpbdBlock *xpbd, float duration);
} ParticleKernels;

/* As shares of the step: what is done, and one substep. */
typedef struct {
  float progress, share;
} SubstepTime;

typedef struct {
  /* Moves the origins for the pressure, damping and friction of solids on single particles. */
  void (*kick)(const Block *block, XpbdBlock *xpbd, const SolidContacts *contacts,
               const XpbdPass *pass, SubstepTime now);
} XpbdContactKernels;

ISA_DECLARE(XpbdContactKernels, xpbd_contact_kernels);
ISA_DECLARE(StretchKernels, stretch_kernels);
ISA_DECLARE(ParticleKernels, particle_kernels);
