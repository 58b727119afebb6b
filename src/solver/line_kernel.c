/* The yarn-line preconditioner. docs/solver.md derives it.
 *
 * It inverts D + J'KJ, where D is diagonal and J gives the edges' stretch, by the Woodbury
 * identity. What remains is (1/K + J D^-1 J') force = stretch: one tridiagonal system for each
 * yarn, coupled to the yarns that cross it only where both curve. Solving weft, warp and weft again
 * is one symmetric Gauss-Seidel sweep, which keeps the whole positive definite.
 *
 * A yarn runs through many blocks. Each block first solves its own part with the ends free, and
 * publishes how the ends moved. From those, every block finds the forces in the two edges that join
 * it to its neighbours, and solves again with them. The result is exact. */
#include "grid/lanes.h"
#include "solver/kernels.h"

/* Keeps a pivot positive when stretch outweighs all else by more than floats can resolve. */
static const float PIVOT_MARGIN = 1 + 1e-6F;
static const float SLACK = 1e20F; /* m/N: the compliance of an absent edge */

/* Where the yarns of one direction lie in a block. */
typedef struct {
  int first, last; /* the slots of the first yarn's first and last owned particles */
  int step;        /* slots from particle to particle */
  int across;      /* slots from yarn to yarn */
  int count;       /* of yarns */
} Layout;

static Layout layout_of(const Block *block, Yarn yarn) {
  const int first = block->owned.begin.j * block->stride + block->owned.begin.i;
  const int step = block_step(block, yarn);
  return (Layout){first, first + (block_owned(block, yarn) - 1) * step, step,
                  block_step(block, yarn_other(yarn)), block_owned(block, yarn_other(yarn))};
}

static bool is_joined(const Block *block, Yarn yarn) {
  return block_beside(block, yarn, 0) || block_beside(block, yarn, 1);
}

/* A particle's part in the diagonal of each of its two edges, and minus its part between them. */
typedef struct {
  float own, shared;
} Give;

INLINE Give give_at(const Work *work, Yarn yarn, int slot) {
  const float sag = work->lines[yarn].sag[slot], slide = work->compliance[yarn][slot];
  const float normal = sag * sag * work->compliance[NORMAL][slot];
  return (Give){slide + normal, slide - normal};
}

/* Warp yarns lie along the lanes, and are solved by recursive doubling. */
static void solve_warp(const Block *block, const float *side, float *eliminated, float *solution) {
  const Lines lines = block->work.lines[WARP];
  Wide value = {0};
  FOR_EACH_LANES (slot, block->particles) {
    value = wide_recur_up(wide_load(side + slot), wide_load(lines.link + slot), value);
    wide_store(eliminated + slot, value);
  }
  FOR_EACH_LANES_DOWN (slot, block->particles) {
    value = wide_recur_down(wide_load(eliminated + slot) * wide_load(lines.stiffness + slot),
                            wide_load(lines.link + slot + 1), value);
    wide_store(solution + slot, value);
  }
}

/* Weft yarns are solved side by side, one to a lane, and GROUP vectors at a time so that their
 * recurrences overlap. A row's last vector is moved back to lie within the row. */
enum { GROUP = 3 };

INLINE void group_columns(const Block *block, int column, int first_slots[GROUP]) {
  for (int g = 0; g < GROUP; g++) {
    const int wanted = column + g * LANES, last = block->stride - LANES;
    first_slots[g] = block->owned.begin.j * block->stride + (wanted < last ? wanted : last);
  }
}

static void solve_weft(const Block *block, const float *side, float *eliminated, float *solution) {
  const Lines lines = block->work.lines[WEFT];
  const int stride = block->stride, span = (block_owned(block, WEFT) - 1) * stride;
  int first[GROUP];
  for (int column = block->owned.begin.i; column < block->owned.end.i; column += GROUP * LANES) {
    Wide value[GROUP] = {0};
    group_columns(block, column, first);
    for (int row = 0; row <= span; row += stride) {
#pragma GCC unroll 4
      for (int g = 0; g < GROUP; g++) {
        const int slot = first[g] + row;
        value[g] = wide_load(side + slot) + wide_load(lines.link + slot) * value[g];
        wide_store(eliminated + slot, value[g]);
      }
    }
  }
  for (int column = block->owned.begin.i; column < block->owned.end.i; column += GROUP * LANES) {
    Wide value[GROUP] = {0};
    group_columns(block, column, first);
    for (int row = span; row >= 0; row -= stride) {
#pragma GCC unroll 4
      for (int g = 0; g < GROUP; g++) {
        const int slot = first[g] + row;
        value[g] = wide_load(eliminated + slot) * wide_load(lines.stiffness + slot) +
                   wide_load(lines.link + slot + stride) * value[g];
        wide_store(solution + slot, value[g]);
      }
    }
  }
}

/* Solves for the edges within the block, with no force in those that lead out of it. `solution`
 * may be `side`. */
static void solve(const Block *block, const Scratch *scratch, Yarn yarn, const float *side,
                  float *solution) {
  (yarn == WARP ? solve_warp : solve_weft)(block, side, scratch->eliminated, solution);
}

static float edge_compliance(const Scratch *scratch, Yarn yarn, int slot) {
  const float stiffness = scratch->edges[yarn].stiffness[slot];
  return stiffness > 0 ? 1 / stiffness : SLACK;
}

/* The loop over yarns is the inner one, so that their divisions overlap. */
static void factor_yarns(const Block *block, const Scratch *scratch, Yarn yarn) {
  const Work *work = &block->work;
  const Lines lines = work->lines[yarn];
  const Layout at = layout_of(block, yarn);
  float *diagonal = scratch->eliminated, *shared = scratch->response;
  FOR_EACH_LANES (slot, block->particles) {
    Wide own[2];
    for (int end = 1; end >= 0; end--) {
      const int particle = slot + end * at.step;
      const Wide sag = wide_load(lines.sag + particle),
                 slide = wide_load(work->compliance[yarn] + particle);
      const Wide normal = sag * sag * wide_load(work->compliance[NORMAL] + particle);
      own[end] = slide + normal;
      wide_store(shared + slot, slide - normal);
    }
    const Wide compliance =
        wide_inverse(wide_load(scratch->edges[yarn].stiffness + slot) + 1 / SLACK);
    wide_store(diagonal + slot, PIVOT_MARGIN * (own[0] + own[1] + compliance));
  }
  for (int first = at.first; first <= at.last; first += at.step) {
    const float inside = first < at.last ? 1 : 0;
    for (int k = 0, slot = first; k < at.count; k++, slot += at.across) {
      const float link = shared[slot] * lines.stiffness[slot - at.step];
      lines.link[slot] = link;
      lines.stiffness[slot] = inside / (diagonal[slot] - shared[slot] * link);
    }
  }
}

/* Finds how the ends give, by pulling on the first. Each block takes half of a joining edge. */
static void publish_compliance(const Block *block, const Scratch *scratch, Yarn yarn) {
  const Work *work = &block->work;
  const Layout at = layout_of(block, yarn);
  const Ends *ends = &block->ends[yarn];
  float *pull = scratch->response;
  memset(pull, 0, (size_t)block_slot_count(block) * sizeof *pull);
  for (int k = 0; k < at.count; k++) {
    pull[at.first + k * at.across] = give_at(work, yarn, at.first + k * at.across).shared;
  }
  solve(block, scratch, yarn, pull, pull);
  for (int k = 0; k < at.count; k++) {
    const int first = at.first + k * at.across, last = at.last + k * at.across;
    const Give near = give_at(work, yarn, first), far = give_at(work, yarn, last);
    ends->compliance[0][k] = PIVOT_MARGIN * near.own - near.shared * pull[first] +
                             edge_compliance(scratch, yarn, first - at.step) / 2;
    ends->compliance[1][k] = PIVOT_MARGIN * far.own - far.shared * work->lines[yarn].link[last] +
                             edge_compliance(scratch, yarn, last) / 2;
    ends->through[k] = scratch->eliminated[last];
  }
}

static void factor(const Block *block, const Scratch *scratch) {
  FOR_EACH_LANES (slot, block->particles) {
    const Mask moves = wide_load(block->weights.mobile + slot) > 0;
    for (int d = 0; d < DIRECTIONS; d++) {
      wide_store(block->work.compliance[d] + slot,
                 wide_where(moves, wide_inverse(wide_load(scratch->diagonal[d] + slot))));
    }
  }
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    factor_yarns(block, scratch, yarn);
    if (is_joined(block, yarn)) {
      publish_compliance(block, scratch, yarn);
    }
  }
}

/* How much the particles' moves lengthen the edge that leads up to each, and shorten the one that
 * leads on. */
typedef struct {
  Wide before, after;
} Moves;

INLINE Moves moves_at(const Block *block, Yarn yarn, int slot, bool relieved) {
  const Work *work = &block->work;
  const Lines *other = &work->lines[yarn_other(yarn)];
  Wide lift = wide_load(work->trial.z + slot);
  if (relieved) {
    lift += wide_load(other->sag + slot) *
            (wide_load(other->force + slot - block_step(block, yarn_other(yarn))) +
             wide_load(other->force + slot));
  }
  const Wide slide = wide_load((yarn == WARP ? work->trial.x : work->trial.y) + slot) *
                     wide_load(work->compliance[yarn] + slot);
  const Wide sag =
      lift * wide_load(work->compliance[NORMAL] + slot) * wide_load(work->lines[yarn].sag + slot);
  return (Moves){slide - sag, slide + sag};
}

/* The right-hand side. An edge that leads out of the block gets this block's part of it. The
 * scratch's response is left holding each particle's `before`. */
INLINE void stretch_edges(const Block *block, const Scratch *scratch, Yarn yarn, bool relieved) {
  float *stretch = block->work.lines[yarn].force, *before = scratch->response;
  Wide later = {0};
  FOR_EACH_LANES_DOWN (slot, block->particles) {
    const Moves moves = moves_at(block, yarn, slot, relieved);
    wide_store(before + slot, moves.before);
    if (yarn == WARP) {
      wide_store(stretch + slot, WIDE_FROM_ABOVE(moves.before, later, 1) - moves.after);
      later = moves.before;
    } else {
      const int above = slot + block->stride;
      const Mask moves_here = wide_load(block->work.compliance[NORMAL] + above) > 0;
      wide_store(stretch + slot, wide_where(moves_here, wide_load(before + above)) - moves.after);
    }
  }
}

static void begin(const Block *block, const Scratch *scratch, Yarn yarn, bool relieved) {
  /* Calls with constants compile to loops without the unused branches. */
  if (yarn == WARP) {
    stretch_edges(block, scratch, WARP, relieved);
  } else if (relieved) {
    stretch_edges(block, scratch, WEFT, true);
  } else {
    stretch_edges(block, scratch, WEFT, false);
  }
  if (!is_joined(block, yarn)) {
    return;
  }
  const Layout at = layout_of(block, yarn);
  const Ends *ends = &block->ends[yarn];
  for (int k = 0; k < at.count; k++) {
    ends->gap[0][k] = scratch->response[at.first + k * at.across];
  }
  solve(block, scratch, yarn, block->work.lines[yarn].force, scratch->response);
  for (int k = 0; k < at.count; k++) {
    const int first = at.first + k * at.across;
    ends->gap[0][k] += give_at(&block->work, yarn, first).shared * scratch->response[first];
    ends->gap[1][k] = scratch->eliminated[at.last + k * at.across];
  }
}

/* One equation of the joining edges: compliance force - through other_force = gap. */
typedef struct {
  Wide compliance, gap;
} Joint;

/* The joint at one end of a block, with all the blocks beyond that end eliminated into it. */
INLINE Joint joint_at(const Block *block, Yarn yarn, int end, int k) {
  const Block *far = block;
  while (block_beside(far, yarn, end)) {
    far = block_beside(far, yarn, end);
  }
  Joint joint = {wide_all(SLACK), {0}};
  for (;; far = block_beside(far, yarn, !end)) {
    const Ends *ends = &far->ends[yarn];
    joint.compliance += wide_load(ends->compliance[end] + k);
    joint.gap += wide_load(ends->gap[end] + k);
    if (far == block) {
      return joint;
    }
    const Wide through = wide_load(ends->through + k);
    const Wide link = through * wide_inverse(joint.compliance + WIDE_TINY);
    joint = (Joint){wide_load(ends->compliance[!end] + k) - link * through,
                    wide_load(ends->gap[!end] + k) + link * joint.gap};
  }
}

enum { MOST_YARNS = MAX_BLOCK_SIDE };

static void joints_solve(const Block *block, Yarn yarn, float forces[2][MOST_YARNS]) {
  for (int k = 0; k < block_owned(block, yarn_other(yarn)); k += LANES) {
    const Joint first = joint_at(block, yarn, 0, k), last = joint_at(block, yarn, 1, k);
    const Wide through = wide_load(block->ends[yarn].through + k);
    const Wide stiffness = wide_inverse(first.compliance + WIDE_TINY), link = through * stiffness;
    const Wide force =
        (last.gap + link * first.gap) * wide_inverse(last.compliance - link * through + WIDE_TINY);
    wide_store(forces[0] + k, first.gap * stiffness + link * force);
    wide_store(forces[1] + k, force);
  }
}

static void finish(const Block *block, const Scratch *scratch, Yarn yarn) {
  const Layout at = layout_of(block, yarn);
  float *force = block->work.lines[yarn].force;
  if (!is_joined(block, yarn)) {
    solve(block, scratch, yarn, force, force);
    return;
  }
  float joints[2][MOST_YARNS];
  joints_solve(block, yarn, joints);
  for (int k = 0; k < at.count; k++) {
    const int first = at.first + k * at.across, last = at.last + k * at.across;
    force[first] += give_at(&block->work, yarn, first).shared * joints[0][k];
    force[last - at.step] += give_at(&block->work, yarn, last).shared * joints[1][k];
  }
  solve(block, scratch, yarn, force, force);
  for (int end = 0; end < 2; end++) {
    float *edge = force + (end == 0 ? at.first - at.step : at.last);
    for (int k = 0; block_beside(block, yarn, end) && k < at.count; k++) {
      edge[(ptrdiff_t)k * at.across] = joints[end][k];
    }
  }
}

const LineKernels ISA_TABLE(line_kernels) = {factor, begin, finish};
