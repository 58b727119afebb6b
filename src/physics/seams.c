#include "physics/seams.h"

#include <stdlib.h>

#include "physics/energy.h"

/* Opened by its whole gap, a seam bears the weight of this many metres of its cloth. */
static const double BORNE_LENGTH = 50;
/* It stiffens up to this share of the gap, so that a light load does not slow the solver. */
static const double KNEE = 0.5, SLACK_STIFFNESS = 0.01;
/* Until it is welded, a stitch joins points this many cells beyond each rim. The sides then stop
 * edge to edge, and do not slide over each other. A blocked one backs off further, to try again. */
static const double STANDOFFS[] = {
    [STITCH_OPEN] = 0.1, [STITCH_BLOCKED] = 0.6, [STITCH_WELDED] = 0};
/* In cells. A drafted piece may have more stitches in a cell than that can follow. */
static const double DRAFTED_ALLOWANCE = 0.12;
/* A spring's slope reaches three times its stiffness, and its points may lie beyond their cells. */
static const float MOST_SLOPE = 4;

/* Of bending across a seam, in N m. */
static double rigidity_across(const Material *material, Flat inward) {
  const double warp = inward.x * inward.x, weft = inward.y * inward.y;
  return material->bending[WARP].backbone.slope[0] * warp * warp +
         material->bending[WEFT].backbone.slope[0] * weft * weft +
         2 * material->twist * warp * weft;
}

/* The kink sums the two sides' inward tangents, times `reach`. It bends half a cell of each. */
static void springs_make(SeamSprings *seams, const Welds *welds, size_t number) {
  const Grid *grid = welds->grid;
  const Stitch *stitch = &welds->stitches[number];
  SeamSpring *gap = &seams->springs[STITCH_SPRINGS * number + SPRING_GAP];
  SeamSpring *kink = &seams->springs[STITCH_SPRINGS * number + SPRING_KINK];
  const double reach = outline_longer_spacing(&grid->pieces[stitch->ends[0].piece].outline) / 2;
  const double finer =
      fmin(2 * reach, outline_longer_spacing(&grid->pieces[stitch->ends[1].piece].outline));
  const float standoff = (float)(STANDOFFS[welds->states[number]] * finer / reach);
  double compliance = 0, weight = 0;
  gap->count = kink->count = 0;
  for (size_t end = 0; end < 2; end++) {
    const WeldPoint point = stitch_end(stitch, (int)end);
    const Piece *piece = &grid->pieces[point.piece];
    const Flat inward = stitch->ends[end].inward;
    float here[4], inside[4];
    const Leaf leaf = rim_leaf(grid, point, (Flat){0}, here);
    rim_leaf(grid, point, (Flat){reach * inward.x, reach * inward.y}, inside);
    for (int k = 0; k < 4; k++) {
      inside[k] -= here[k];
      here[k] = (end == 0 ? 1.0F : -1.0F) * (here[k] - standoff * inside[k]);
    }
    gap->count += leaf_particles(leaf, here, gap->particles + gap->count);
    kink->count += leaf_particles(leaf, inside, kink->particles + kink->count);
    const double *spacing = leaf.level->spacing;
    compliance += hypot(spacing[WARP] * inward.x, spacing[WEFT] * inward.y) / 2 /
                  rigidity_across(piece->material, inward);
    weight = fmax(weight, piece->material->weight * EARTH_GRAVITY);
  }
  const double most = BORNE_LENGTH * weight * stitch->width / seams->gaps[number];
  const float bending = (float)(stitch->width / (compliance * reach * reach));
  gap->law = (SpringLaw){(float)(SLACK_STIFFNESS * most),
                         (float)(most / pow(KNEE * seams->gaps[number], 2)), (float)most};
  kink->law = (SpringLaw){bending, 0, bending};
}

typedef struct {
  Job job;
  Energy *energy;
  size_t first; /* row */
} StitchJob;

enum { STITCH_BATCH = 64 }; /* for a thread at a time */

static IndexRange stitches_in(const Energy *energy, size_t batch) {
  return batch_of(batch, STITCH_BATCH, energy->state->welds.stitch_count);
}

static size_t stitch_batches(const Energy *energy) {
  return batch_count(STITCH_BATCH, energy->state->welds.stitch_count);
}

static void batch_update(const Job *job, size_t item, int thread) {
  (void)thread;
  Energy *energy = ((const StitchJob *)job)->energy;
  const IndexRange stitches = stitches_in(energy, item);
  for (size_t s = stitches.begin; s < stitches.end; s++) {
    springs_make(&energy->seams, &energy->state->welds, s);
  }
}

void seams_update(Energy *energy) {
  Welds *welds = &energy->state->welds;
  welds_join(welds);
  team_parallel_for(welds->grid->team, stitch_batches(energy),
                    &(StitchJob){{batch_update}, .energy = energy}.job);
  energy->seams.version = welds->grid->version;
}

static size_t spring_count(const Energy *energy) {
  return STITCH_SPRINGS * energy->state->welds.stitch_count;
}

static bool seams_init(Energy *energy) {
  const Welds *welds = &energy->state->welds;
  const SelfCollision *settings = &energy->model->scene->self_collision;
  SeamSprings *seams = &energy->seams;
  *seams = (SeamSprings){.springs = calloc(spring_count(energy) + 1, sizeof *seams->springs),
                         calloc(spring_count(energy) + 1, sizeof *seams->rows),
                         calloc(welds->stitch_count + 1, sizeof *seams->gaps)};
  if (!seams->springs || !seams->rows || !seams->gaps) {
    return false;
  }
  for (size_t s = 0; s < welds->stitch_count; s++) {
    const StitchEnd *ends = welds->stitches[s].ends;
    seams->gaps[s] = 2 * lesser(layer_clearance(&welds->grid->pieces[ends[0].piece], settings),
                                layer_clearance(&welds->grid->pieces[ends[1].piece], settings));
  }
  seams_update(energy);
  return true;
}

static void seams_free(Energy *energy) {
  free(energy->seams.springs);
  free(energy->seams.rows);
  free(energy->seams.gaps);
}

typedef struct {
  RowSource source;
  const Energy *energy;
} SpringRows;

static void batch_list(const RowSource *source, size_t batch, RowWriter *writer) {
  const Energy *energy = ((const SpringRows *)source)->energy;
  const IndexRange stitches = stitches_in(energy, batch);
  for (size_t s = STITCH_SPRINGS * stitches.begin; s < STITCH_SPRINGS * stitches.end; s++) {
    row_add(writer, energy->seams.springs[s].particles, energy->seams.springs[s].count, 1);
    row_end(writer);
  }
}

static bool list_rows(Energy *energy) {
  if (energy->seams.version != energy->state->grid.version) {
    seams_update(energy);
  }
  return jacobian_add_rows(&energy->couplings.jacobian, energy->state->grid.team,
                           stitch_batches(energy), &(SpringRows){{batch_list}, energy}.source);
}

float stitch_allowance(const Energy *energy, size_t stitch) {
  const Piece *piece =
      &energy->state->grid.pieces[energy->state->welds.stitches[stitch].ends[0].piece];
  const double cells = energy->model->scene->dresses ? DRAFTED_ALLOWANCE : 0;
  return greater(energy->seams.gaps[stitch],
                 (float)(cells * outline_longer_spacing(&piece->outline)));
}

/* A seam that is being sewn may be open, and is stiff enough to close against its pull. */
static SeamRow gap_row(const Energy *energy, size_t stitch, SpringLaw law) {
  const float most_force =
      energy->controls->seam_pull * (float)energy->state->welds.stitches[stitch].width;
  const float gap = energy->seams.gaps[stitch],
              least_scale = energy->state->clock.mesh_penalty_scale;
  const float scale =
      isinf(most_force) ? least_scale : greater(least_scale, most_force / (law.most * gap));
  return (SeamRow){.law = {scale * law.least, scale * law.growth, scale * law.most},
                   .most_force = most_force,
                   .limit = isinf(most_force) ? stitch_allowance(energy, stitch) : INFINITY};
}

/* A blocked stitch has its sides folded over, so it flattens them about as hard as it pulls. */
static SeamRow kink_row(const Energy *energy, size_t stitch, SpringLaw law) {
  const bool blocked = energy->state->welds.states[stitch] == STITCH_BLOCKED;
  const float stiffness = blocked ? greater(law.most, energy->controls->seam_pull) : law.most;
  return (SeamRow){.law = {stiffness, 0, stiffness}, .most_force = INFINITY, .limit = INFINITY};
}

static void batch_prepare(const Job *job, size_t item, int thread) {
  (void)thread;
  Energy *energy = ((const StitchJob *)job)->energy;
  const size_t first = ((const StitchJob *)job)->first;
  const Grid *grid = &energy->state->grid;
  const IndexRange stitches = stitches_in(energy, item);
  for (size_t s = STITCH_SPRINGS * stitches.begin; s < STITCH_SPRINGS * stitches.end; s++) {
    const SeamSpring *spring = &energy->seams.springs[s];
    SeamRow row = (s % STITCH_SPRINGS == SPRING_GAP ? gap_row : kink_row)(
        energy, s / STITCH_SPRINGS, spring->law);
    const Point3 origin = particle_path(grid, spring->particles[0]).base;
    for (size_t k = 0; k < spring->count; k++) {
      row.sum +=
          spring->particles[k].weight * (particle_path(grid, spring->particles[k]).base - origin);
    }
    energy->seams.rows[s] = row;
    energy->couplings.rows.items[first + s] =
        (CouplingRow){.most_stiffness = MOST_SLOPE * row.law.most};
    energy->couplings.normals.items[first + s] = (Point3){0};
  }
}

static void prepare_rows(Energy *energy, size_t first) {
  team_parallel_for(energy->state->grid.team, stitch_batches(energy),
                    &(StitchJob){{batch_prepare}, energy, first}.job);
}

static void evaluate_rows(Energy *energy, size_t first, IndexRange rows, float progress,
                          bool linearise) {
  (void)progress;
  Couplings *couplings = &energy->couplings;
  for (size_t r = rows.begin; r < rows.end; r++) {
    const SeamRow *row = &energy->seams.rows[r - first];
    const Point3 sum = row->sum + jacobian_times_row(&couplings->jacobian, r);
    const float square = point_dot(sum, sum);
    float stiffness = lesser(row->law.least + row->law.growth * square, row->law.most);
    if (stiffness * stiffness * square > row->most_force * row->most_force) {
      stiffness = row->most_force / sqrtf(square);
    }
    couplings->forces.items[r] = -stiffness * sum;
    if (linearise) {
      couplings->stiffness.items[r] = (RowStiffness){0, stiffness};
    }
  }
}

static void review_rows(const Energy *energy, size_t first, IndexRange rows, WorstRow *worst) {
  const Grid *grid = &energy->state->grid;
  for (size_t s = rows.begin - first; first + s < rows.end; s++) {
    const SeamRow *row = &energy->seams.rows[s];
    const Point3 sum =
        (row->sum + jacobian_times_row(&energy->couplings.jacobian, first + s)) / row->limit;
    if (point_dot(sum, sum) > worst->share) {
      const Stitch *stitch = &energy->state->welds.stitches[s / STITCH_SPRINGS];
      *worst = (WorstRow){point_dot(sum, sum),
                          {.piece = &grid->pieces[stitch->ends[0].piece],
                           .other = &grid->pieces[stitch->ends[1].piece],
                           .place = rim_position(grid, stitch_end(stitch, 0)),
                           .torn = true}};
    }
  }
}

const Term seam_term = {.is_contact = true,
                        .init = seams_init,
                        .free = seams_free,
                        .list_rows = list_rows,
                        .prepare_rows = prepare_rows,
                        .evaluate_rows = evaluate_rows,
                        .review_rows = review_rows};
