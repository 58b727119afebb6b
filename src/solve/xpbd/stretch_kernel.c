/* The stretch constraints. With tension T for a multiplier, equation 2.11 of Cheng (2023) is
 *
 *     dT = (f(strain) - T) / (1 + k dt^2 (1/m1 + 1/m2))
 *
 * for the fabric's law f and its slope k, and so holds for a curved law with friction too.
 *
 * There are four colours: the even and the odd edges of each yarn. A yarn's two share one pass over
 * memory, in which each edge is measured once. An odd edge then adds the stretch that its two even
 * neighbours have just given it. That reaches two particles far, as the halo does. */
#include "physics/fabric/hysteresis.h"
#include "solve/xpbd/workspace.h"

/* In Jacobi's method an edge shares each of its ends with another of its yarn. */
static const float JACOBI_SHARING = 2;
/* An edge may be corrected by this many times its excess. From 4/3 on, it would shake. */
static const float MOST_OVERRELAXATION = 1.25F;

/* Calls with this constant compile to loops without the unused branches. */
typedef enum {
  LINEAR, /* the gains are prepared, and only the moves are wanted */
  ELASTIC,
  INELASTIC
} Variant;

/* One yarn direction's constants, in locals that the compiler knows no store can change. */
typedef struct {
  Block *block;
  XpbdBlock *xpbd;
  Field *loads; /* where to add what acts on hanging nodes, or NULL */
  XpbdPass pass;
  Variant variant;
  Yarn yarn;
  int step;
  float length, width; /* m */
  float steepening;    /* 1/m: from a law's slope to the stiffness of a metre's width */
  float sharing;       /* of k dt^2 / m in the divisor */
} YarnPass;

/* Alone, an iteration leaves the even edges too long. Halving their inertia leaves the odd ones as
 * much too short, and so the yarn as stiff as it should be. */
INLINE YarnPass yarns_of(Block *block, XpbdBlock *xpbd, Field *loads, const XpbdPass *pass,
                         Variant variant, Yarn yarn) {
  const float stick = block->piece->material->tension[yarn].stick;
  const float sticking = variant == INELASTIC ? 1 + stick + pass->viscosity : 1;
  return (YarnPass){.block = block,
                    .xpbd = xpbd,
                    .loads = loads,
                    .pass = *pass,
                    .variant = variant,
                    .yarn = yarn,
                    .step = block_step(block, yarn),
                    .length = block->spacing[yarn],
                    .width = block->spacing[yarn_other(yarn)],
                    .steepening = sticking / block->spacing[yarn],
                    .sharing = !pass->coloured     ? JACOBI_SHARING
                               : pass->overrelaxed ? 0.5F
                                                   : 1};
}

/* One over the equation's divisor. `spring` is the edge's k. */
INLINE Wide edge_share(const YarnPass *yarns, int slot, Wide spring) {
  const float *mobility = yarns->xpbd->mobility + slot;
  const Wide inertia = spring * (wide_load(mobility) + wide_load(mobility + yarns->step));
  return wide_rough_inverse(
      wide_max(1 + yarns->sharing * inertia, inertia * (1 / MOST_OVERRELAXATION)));
}

/* An edge's change in tension by itself, and per metre that other edges have stretched it. */
typedef struct {
  Wide alone, gain;
} EdgeResponse;

INLINE EdgeResponse edge_response(const YarnPass *yarns, int slot, Mask wanted, Wide extension) {
  Block *block = yarns->block;
  const Yarn yarn = yarns->yarn;
  if (yarns->variant == LINEAR) {
    const Wide gain = wide_where(wanted, wide_load(yarns->xpbd->gain[yarn] + slot));
    return (EdgeResponse){gain * extension, gain};
  }
  const Law *law = &block->piece->material->tension[yarn];
  const HistoryUse memory = {yarns->variant == INELASTIC, false, yarns->pass.viscosity};
  const LawPoint now = law_evaluate(law, extension * (1 / yarns->length));
  const Wide width = wide_where(wanted, yarns->width * wide_load(block->weights.edge[yarn] + slot));
  Wide force = width * law_force(law, now, block->state.edge[yarn], slot, memory);
  if (yarns->pass.compliant && !yarns->pass.first) {
    force -= wide_where(wanted, wide_load(yarns->xpbd->now.tension[yarn] + slot));
  }
  const Wide spring = width * (now.slope * yarns->steepening);
  const Wide share = edge_share(yarns, slot, spring);
  return (EdgeResponse){share * force, share * spring};
}

typedef struct {
  Wide3 base, offset;
} ParticlePlace;

INLINE ParticlePlace place_at(const YarnPass *yarns, int slot) {
  return (ParticlePlace){load3(yarns->block->work.base, slot),
                         load3(yarns->block->work.offset, slot)};
}

/* An edge, as the pass found it. Its tensions are per metre of its length. */
typedef struct {
  Wide3 vector;
  Wide length;           /* m */
  Wide mobility;         /* of its first particle */
  EdgeResponse response; /* the gain is for a move's dot product with the vector */
  Wide early;            /* the change of an edge of the first colour, and 0 for the second */
} MeasuredEdge;

/* Only the extension needs to be precise, and its square can do with a rough length. */
INLINE MeasuredEdge edge_measure(const YarnPass *yarns, int slot, Mask wanted, ParticlePlace from,
                                 ParticlePlace to) {
  const float rest = yarns->length;
  const Wide3 vector = add3(sub3(to.base, from.base), sub3(to.offset, from.offset));
  const Wide squared = WIDE_TINY + vector.x * vector.x + vector.y * vector.y + vector.z * vector.z;
  const Wide inverse = wide_rough_rsqrt(squared), rough = squared * inverse - rest;
  const EdgeResponse response =
      edge_response(yarns, slot, wanted, (squared - rest * rest - rough * rough) * (0.5F / rest));
  const Wide alone = response.alone * inverse;
  return (MeasuredEdge){vector,
                        rest + rough,
                        wide_load(yarns->xpbd->mobility + slot),
                        {alone, response.gain * (inverse * inverse)},
                        alone * wide_load(yarns->xpbd->first_colour[yarns->yarn] + slot)};
}

/* Notes an edge's change in tension, and gives it as a force on its first particle. */
INLINE Wide3 edge_pull(const YarnPass *yarns, const MeasuredEdge *edge, int slot, Mask wanted,
                       Wide stretched, Wide *total) {
  const Wide change = edge->response.alone + edge->response.gain * stretched;
  if (yarns->variant != LINEAR && !yarns->pass.discard_multipliers) {
    float *tension = yarns->xpbd->now.tension[yarns->yarn] + slot;
    const Wide more = change * edge->length;
    wide_store(tension,
               wide_where(~wanted | mask_all(!yarns->pass.first), wide_load(tension)) + more);
    *total += more * more;
  }
  return scale3(edge->vector, change);
}

INLINE void particle_move(const YarnPass *yarns, int slot, Wide mobility, Wide3 force) {
  accumulate3(yarns->block->work.offset, slot, mobility, force);
  if (yarns->loads) {
    accumulate3(*yarns->loads, slot, wide_all(-1), force);
  }
}

INLINE MeasuredEdge warp_measure(const YarnPass *yarns, int slot) {
  return edge_measure(yarns, slot, mask_all(true), place_at(yarns, slot),
                      place_at(yarns, slot + 1));
}

/* Warp yarns lie along the lanes. Measuring keeps a vector ahead of moving. A link is how much a
 * pull in one edge stretches the next, or is stretched by it. */
INLINE void warp_project(const YarnPass *yarns, SlotRange run, Wide *total) {
  const Mask all = mask_all(true);
  MeasuredEdge edge = warp_measure(yarns, run.begin);
  Wide3 last_vector = {0}, last_pull = {0};
  Wide link = edge.mobility * dot3(edge.vector, from_previous(edge.vector, &last_vector));
  Wide last_early = {0};
  for (int slot = run.begin; slot < run.end; slot += LANES) {
    const MeasuredEdge next = warp_measure(yarns, slot + LANES);
    const Wide next_link =
        next.mobility * dot3(next.vector, from_previous(next.vector, &last_vector));
    const Wide stretched =
        link * WIDE_FROM_BELOW(edge.early, last_early, 1) +
        WIDE_FROM_ABOVE(link, next_link, 1) * WIDE_FROM_ABOVE(edge.early, next.early, 1);
    const Wide3 pull = edge_pull(yarns, &edge, slot, all, stretched, total);
    particle_move(yarns, slot, edge.mobility, sub3(pull, from_previous(pull, &last_pull)));
    last_early = edge.early;
    link = next_link;
    edge = next;
  }
}

/* Weft yarns are taken side by side, one to a lane, from `slot` up to the particle at `last`. */
INLINE void weft_project(const YarnPass *yarns, int slot, int last, Mask wanted, Wide *total) {
  ParticlePlace place = place_at(yarns, slot + yarns->step);
  MeasuredEdge edge = edge_measure(yarns, slot, wanted, place_at(yarns, slot), place);
  Wide3 last_pull = {0};
  Wide from_last = {0};
  for (; slot < last; slot += yarns->step) {
    const int ahead = slot + yarns->step;
    const ParticlePlace beyond = place_at(yarns, ahead < last ? ahead + yarns->step : last);
    const MeasuredEdge next =
        ahead < last ? edge_measure(yarns, ahead, wanted, place, beyond) : (MeasuredEdge){0};
    const Wide link = next.mobility * dot3(next.vector, edge.vector);
    const Wide3 pull = edge_pull(yarns, &edge, slot, wanted, from_last + link * next.early, total);
    particle_move(yarns, slot, edge.mobility, sub3(pull, last_pull));
    from_last = link * edge.early;
    last_pull = pull;
    place = beyond;
    edge = next;
  }
  particle_move(yarns, last, wide_load(yarns->xpbd->mobility + last),
                scale3(last_pull, wide_all(-1)));
}

/* A row's last vector is moved back to lie within the row, and masks the lanes that are done. */
INLINE void wefts_project(const YarnPass *yarns, Wide *total) {
  const Block *block = yarns->block;
  const Window active_box = block->active_box;
  const int stride = block->stride;
  const int first = active_box.begin.j > HALO ? active_box.begin.j - HALO : 0;
  const int last =
      (active_box.end.j + HALO < block->rows ? active_box.end.j + HALO : block->rows) - 1;
  for (int column = active_box.begin.i; first < last && column < active_box.end.i;
       column += LANES) {
    const int placed = column + LANES < stride ? column : stride - LANES;
    weft_project(yarns, first * stride + placed, last * stride + placed,
                 (Mask){LANE_LIST(0)} >= column - placed, total);
  }
}

INLINE double yarns_project(Block *block, XpbdBlock *xpbd, Field *loads, const XpbdPass *pass,
                            Variant variant) {
  Wide total = {0};
  const YarnPass warp = yarns_of(block, xpbd, loads, pass, variant, WARP);
  for (int run = 0; run < block->edges.count; run++) {
    warp_project(&warp, block->edges.runs[run], &total);
  }
  const YarnPass weft = yarns_of(block, xpbd, loads, pass, variant, WEFT);
  wefts_project(&weft, &total);
  return variant == LINEAR ? 0 : wide_sum(total);
}

static bool is_linear(const Block *block) {
  const Material *material = block->piece->material;
  return !material->inelastic && block->hanging.owned == 0 &&
         material->tension[WARP].segments_per_unit == 0 &&
         material->tension[WEFT].segments_per_unit == 0;
}

static void prepare(Block *block, XpbdBlock *xpbd, const XpbdPass *pass) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT && is_linear(block); yarn++) {
    const YarnPass yarns = yarns_of(block, xpbd, NULL, pass, ELASTIC, yarn);
    const float slope = block->piece->material->tension[yarn].backbone.slope[0];
    const float whole = yarns.width * slope * yarns.steepening;
    for (int slot = 0, end = block_slot_count(block); slot < end; slot += LANES) {
      const Wide spring = whole * wide_load(block->weights.edge[yarn] + slot);
      wide_store(xpbd->gain[yarn] + slot, spring * edge_share(&yarns, slot, spring));
    }
  }
}

static double project(Block *block, XpbdBlock *xpbd, Scratch *scratch, const XpbdPass *pass) {
  Field *loads = block->hanging.owned > 0 ? &scratch->gradient : NULL;
  if (loads) {
    field_clear(*loads, block_slot_count(block));
  }
  if (pass->discard_multipliers && is_linear(block)) {
    return yarns_project(block, xpbd, NULL, pass, LINEAR);
  }
  return block->piece->material->inelastic ? yarns_project(block, xpbd, loads, pass, INELASTIC)
                                           : yarns_project(block, xpbd, loads, pass, ELASTIC);
}

const StretchKernels ISA_TABLE(stretch_kernels) = {prepare, project};
