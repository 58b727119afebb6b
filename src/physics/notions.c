#include "physics/notions.h"

#include <stdlib.h>

#include "physics/energy.h"

/* Joined layers may part freely by this many gaps and cells; and by a further gap, under the weight
 * of so many metres of their cloth. */
static const double JOINT_GAPS = 1.5, JOINT_CELLS = 0.03, BORNE_LENGTH = 5;
static const double HEM_WIDTH = 0.01; /* m */
/* A fold is this many times as stiff as its cloth. */
static const double FOLD_STIFFNESS = 50;
/* In sewing, they come to their full stiffness over this many periods. */
static const double TIGHTENING_TIME = 0.2;
/* A row's points may lie beyond their cells. */
static const float MOST_SLOPE = 2;

typedef struct {
  WeightedParticle particles[SPRING_POINTS * MOST_LEAF_PARTICLES];
  size_t count;
} SpringSum;

static const NotionSprings *springs_of(const Energy *energy) {
  return &energy->model->scene->notion_springs;
}

static void sum_add(SpringSum *sum, const Grid *grid, const ClothPoint *point, Flat shift,
                    float weight) {
  float weights[4];
  const Leaf leaf = point_leaf(&grid->pieces[point->piece], &point->point, shift, weights);
  for (int k = 0; k < 4; k++) {
    weights[k] *= weight;
  }
  sum->count += leaf_particles(leaf, weights, sum->particles + sum->count);
}

static SpringSum spring_sum(const Grid *grid, const NotionSpring *spring) {
  static const float WEIGHTS[2][SPRING_POINTS] = {{-1, 1, 0}, {1, -2, 1}};
  const bool bends = notion_bends(spring->notion->kind);
  SpringSum sum = {.count = 0};
  for (int p = 0; p < 2 + bends; p++) {
    sum_add(&sum, grid, &spring->points[p], (Flat){0}, WEIGHTS[bends][p]);
  }
  return sum;
}

/* At the start of the step, or at offsets of zero. The weights add up to zero. */
static Point3 sum_value(const SpringSum *sum, const Grid *grid, bool at_start) {
  Point3 value = {0};
  for (size_t k = 0; k < sum->count; k++) {
    const VertexPath path = particle_path(grid, sum->particles[k]);
    value += sum->particles[k].weight * (path.base - particle_path(grid, sum->particles[0]).base +
                                         (at_start ? path.start : (Point3){0}));
  }
  return value;
}

static Point3 face_normal(const Grid *grid, const ClothPoint *point) {
  const double *spacing = grid->pieces[point->piece].levels[0].spacing;
  Point3 tangents[YARN_COUNT];
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    SpringSum sum = {.count = 0};
    sum_add(&sum, grid, point,
            (Flat){spacing[WARP] * (yarn == WARP), spacing[WEFT] * (yarn == WEFT)}, 1);
    sum_add(&sum, grid, point, (Flat){0}, -1);
    tangents[yarn] = sum_value(&sum, grid, true);
  }
  return point_unit(point_cross(tangents[WARP], tangents[WEFT]));
}

/* The spring is set beyond the fold by as much as the cloth's own moment will open it. */
static double fold_length(const NotionSpring *spring, double arm) {
  const double half_angle = asin(spring->length / (2 * arm));
  return spring->length + 2 * half_angle * arm / (FOLD_STIFFNESS * cos(half_angle));
}

/* Once a fold is bent the right way it keeps its own sharpness, whichever way it is turned. Until
 * then it is pushed along the normal. */
static void fold_aim(NotionRow *row, const Grid *grid, const NotionSpring *spring,
                     const SpringSum *sum, double arm) {
  const float BEGUN = 0.25F, length = (float)fold_length(spring, arm);
  const Point3 faces =
                   face_normal(grid, &spring->points[0]) + face_normal(grid, &spring->points[2]),
               bend = sum_value(sum, grid, true) / length;
  row->pushes = point_length(bend) > BEGUN && point_dot(bend, faces) > -BEGUN * BEGUN;
  row->slack = row->pushes ? fabsf(length) : 0;
  row->sum -= row->pushes ? (Point3){0} : length * point_unit(faces);
}

static NotionRow row_make(const Energy *energy, const NotionSpring *spring) {
  const Grid *grid = &energy->state->grid;
  const Piece *piece = &grid->pieces[spring->points[0].piece];
  const Notion *notion = spring->notion;
  const SpringSum sum = spring_sum(grid, spring);
  const double rigidity = material_mean_rigidity(piece->material),
               arm = flat_distance(spring->points[0].point.at, spring->points[1].point.at);
  NotionRow row = {.sum = sum_value(&sum, grid, false)};
  if (notion_joins(notion->kind)) {
    const SelfCollision *settings = &energy->model->scene->self_collision;
    const double gap = layer_clearance(piece, settings) +
                       layer_clearance(&grid->pieces[spring->points[1].piece], settings);
    row.slack = (float)(JOINT_GAPS * gap + JOINT_CELLS * outline_longer_spacing(&piece->outline));
    row.stiffness =
        (float)(BORNE_LENGTH * piece->material->weight * EARTH_GRAVITY * spring->width / gap);
  } else if (notion->kind == NOTION_ELASTIC) {
    row.slack = (float)(notion->slack * spring->length);
    row.stiffness = (float)(notion->stiffness / (notion->slack * spring->width));
  } else if (notion->kind == NOTION_HEM) {
    row.slack = (float)spring->length;
    row.stiffness = (float)((notion->stiffness - 1) * rigidity * HEM_WIDTH / pow(spring->width, 3));
  } else {
    fold_aim(&row, grid, spring, &sum, arm);
    row.stiffness = (float)(FOLD_STIFFNESS * rigidity * spring->width / pow(arm, 3));
  }
  if (energy->controls->mode == MODE_SEWING) {
    row.stiffness *= (float)pow(
        fmin(energy->state->clock.time / (TIGHTENING_TIME * energy->model->period), 1), 4);
  }
  return row;
}

static bool notions_init(Energy *energy) {
  return (energy->notions = calloc(springs_of(energy)->count + 1, sizeof *energy->notions)) != NULL;
}

static void notions_free(Energy *energy) {
  free(energy->notions);
}

enum { SPRING_BATCH = 128 }; /* for a thread at a time */

typedef struct {
  RowSource source;
  const Energy *energy;
} NotionRows;

static void batch_list(const RowSource *source, size_t batch, RowWriter *writer) {
  const Energy *energy = ((const NotionRows *)source)->energy;
  const IndexRange springs = batch_of(batch, SPRING_BATCH, springs_of(energy)->count);
  for (size_t s = springs.begin; s < springs.end; s++) {
    const SpringSum sum = spring_sum(&energy->state->grid, &springs_of(energy)->items[s]);
    row_add(writer, sum.particles, sum.count, 1);
    row_end(writer);
  }
}

static bool list_rows(Energy *energy) {
  return springs_of(energy)->count == 0 ||
         jacobian_add_rows(&energy->couplings.jacobian, energy->state->grid.team,
                           batch_count(SPRING_BATCH, springs_of(energy)->count),
                           &(NotionRows){{batch_list}, energy}.source);
}

typedef struct {
  Job job;
  Energy *energy;
  size_t first; /* row */
} NotionJob;

static void batch_prepare(const Job *job, size_t item, int thread) {
  (void)thread;
  Energy *energy = ((const NotionJob *)job)->energy;
  const size_t first = ((const NotionJob *)job)->first;
  const IndexRange springs = batch_of(item, SPRING_BATCH, springs_of(energy)->count);
  for (size_t s = springs.begin; s < springs.end; s++) {
    energy->notions[s] = row_make(energy, &springs_of(energy)->items[s]);
    energy->couplings.rows.items[first + s] =
        (CouplingRow){.most_stiffness = MOST_SLOPE * energy->notions[s].stiffness};
    energy->couplings.normals.items[first + s] = (Point3){0};
  }
}

static void prepare_rows(Energy *energy, size_t first) {
  if (springs_of(energy)->count > 0) {
    team_parallel_for(energy->state->grid.team,
                      batch_count(SPRING_BATCH, springs_of(energy)->count),
                      &(NotionJob){{batch_prepare}, energy, first}.job);
  }
}

static void evaluate_rows(Energy *energy, size_t first, IndexRange rows, float progress,
                          bool linearise) {
  (void)progress;
  Couplings *couplings = &energy->couplings;
  for (size_t r = rows.begin; r < rows.end; r++) {
    const NotionRow *row = &energy->notions[r - first];
    const Point3 sum = row->sum + jacobian_times_row(&couplings->jacobian, r);
    const float length = point_length(sum),
                taut = length > (row->pushes ? 0 : row->slack) ? 1 - row->slack / length : 0;
    couplings->forces.items[r] = -row->stiffness * taut * sum;
    if (linearise) {
      couplings->stiffness.items[r] =
          (RowStiffness){0, row->pushes || length >= row->slack ? row->stiffness : 0};
    }
  }
}

const Term notion_term = {.is_contact = true,
                          .init = notions_init,
                          .free = notions_free,
                          .list_rows = list_rows,
                          .prepare_rows = prepare_rows,
                          .evaluate_rows = evaluate_rows};
