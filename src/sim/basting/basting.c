/* Lengths are in cells, and times in steps. A pull travels about a cell in a step, so durations,
 * drag and gravity scale with the size of the garment in cells. */
#include "sim/basting/basting.h"

#include <string.h>

#include "sim/basting/projection.h"

static const float LEAST_SIZE = 50;
static const float CLOSING_SPEED = 0.1F, MOST_SPEED = 0.12F;
/* Openings that count as closed, at once and after a stall; and that up to which supports hold. */
static const float CLOSED = 0.25F, NEARLY_CLOSED = 0.5F, SUPPORTED = 2.5F;
static const float GAIN = 0.9F;
/* These are divided by the size. Cloth that hangs is then stretched by about the second. */
static const float DRAG = 0.8F, GRAVITY = 0.04F, GAP_CLOSING = 0.03F;
/* Durations, times the size. Closing has stalled once the opening has not fallen to GAIN of itself
 * for the first. */
static const float PATIENCE = 3, SUPPORTING = 10, MOST_CLOSING = 40, HANGING = 9, RELAXING = 2;
/* Each at first, and in the end. */
static const float BENDING[] = {0.5F, 0.08F}, BODY_GAP[] = {0.45F, 0.2F}, PULL[] = {0.4F, 1.6F};
static const float FRICTION = 1;
static const float ELASTIC_HELD = 0.8F; /* of the hanging */
/* How far tangled vertices are pushed in a step of motion, and in one of untangling alone. */
static const float UNTANGLING_FORCE = 0.003F, UNTANGLING_MOVE = 0.04F;
enum { STEPS_BETWEEN_LISTS = 6, STEPS_AT_ONCE = 4 * STEPS_BETWEEN_LISTS };
/* In advances: between searches for crossings, while there are some and while there are none. */
enum { SEARCH_TANGLED = 2, SEARCH_CLEAR = 8 };
enum { MOST_UNTANGLING_STEPS = 40, MOST_ROUNDS = 8, MANY_CROSSINGS = 100 };

bool basting_init(Basting *basting, const Scene *scene) {
  *basting = (Basting){0};
  BastedMesh *mesh = &basting->mesh;
  return basted_mesh_build(mesh, scene) && body_contact_init(&basting->body, mesh) &&
         layer_contact_init(&basting->layers, mesh) &&
         untangling_init(&basting->untangling, mesh) &&
         (basting->previous = calloc(mesh->points.count + 1, sizeof(Point3)));
}

static void basting_halt(Basting *basting) {
  memcpy(basting->previous, basting->mesh.positions.items,
         basting->mesh.points.count * sizeof(Point3));
}

/* Pieces that start through each other, or in one place, stay free to pass until they are sewn. */
static bool passing_mark(Basting *basting) {
  const BastedMesh *mesh = &basting->mesh;
  if (!untangling_find(&basting->untangling, mesh, &basting->body.tree) ||
      !layer_contact_list(&basting->layers, mesh)) {
    return false;
  }
  for (size_t c = 0; c < basting->untangling.crossings.count; c++) {
    const uint32_t *points = basting->untangling.crossings.items[c].points;
    if (points[1] != NO_POINT) {
      layer_contact_pass(&basting->layers, mesh, points[0], points[1]);
    }
  }
  for (size_t p = 0; p < basting->layers.pairs.count; p++) {
    const Link *pair = &basting->layers.pairs.items[p];
    const Point3 gap = mesh->positions.items[pair->ends[1]] - mesh->positions.items[pair->ends[0]];
    const Cloth *cloth = &mesh->scene->cloths[mesh->points.items[pair->ends[0]].piece];
    const float IN_PLANE = 0.01F;
    if (point_length(gap) < pair->length && arrangement_is_flat(&cloth->arrangement) &&
        fabsf(point_dot(gap, point_from(cloth->pose.rotation.z))) < IN_PLANE * pair->length) {
      layer_contact_pass(&basting->layers, mesh, pair->ends[0], pair->ends[1]);
    }
  }
  basting->untangling.tangled.count = 0;
  return true;
}

/* In cells: its height as it is placed, or its longest piece. */
static double garment_size(const BastedMesh *mesh, Point3 up) {
  float low = INFINITY, high = -INFINITY;
  for (size_t p = 0; p < mesh->particle_count; p++) {
    low = lesser(low, point_dot(mesh->positions.items[p], up));
    high = greater(high, point_dot(mesh->positions.items[p], up));
  }
  double size = high - low;
  for (size_t c = 0; c < mesh->scene->cloth_count; c++) {
    const double *sides = mesh->scene->cloths[c].outline.size;
    size = fmax(size, fmax(sides[WARP], sides[WEFT]));
  }
  return fmin(size / mesh->finest, (double)mesh->particle_count);
}

bool basting_begin(Basting *basting, bool hangs) {
  BastedMesh *mesh = &basting->mesh;
  const Scene *scene = mesh->scene;
  basting->up = point_from(vec_unit(vec_scale(scene->gravity, -1)));
  basting->hangs = hangs;
  basting->pull = PULL[0];
  basting->least_opening = INFINITY;
  basting->body_gap = BODY_GAP[0];
  basted_mesh_weigh(mesh);
  pieces_ease_out(&basting->body, mesh);
  basting->size = (float)fmax(garment_size(mesh, basting->up), LEAST_SIZE);
  basting_halt(basting);
  stitches_measure(mesh);
  return (scene->obstacle_count == 0 ||
          supports_list(&basting->supports, mesh, &basting->body.tree, basting->up)) &&
         passing_mark(basting) &&
         stitch_order_begin(&basting->order, mesh, &basting->body.tree, basting->up);
}

static void particles_predict(Basting *basting, float weight) {
  BastedMesh *mesh = &basting->mesh;
  const float kept = 1 - DRAG / basting->size, most = MOST_SPEED * mesh->finest;
  const Point3 fall = -weight * GRAVITY / basting->size * mesh->finest * basting->up;
  for (size_t p = 0; p < mesh->points.count; p++) {
    const Point3 move = kept * (mesh->positions.items[p] - basting->previous[p]) + fall;
    const float square = point_dot(move, move);
    basting->previous[p] = mesh->positions.items[p];
    mesh->positions.items[p] +=
        mesh->points.items[p].compliance * (square > most * most ? most / sqrtf(square) : 1) * move;
  }
}

/* Two layers that lie on the two walls of a cleft, as between the thighs, keep only such a gap as
 * there is room for. */
static void clefts_allow_for(Basting *basting) {
  const float FACING = -0.5F, ROOM = 0.25F;
  for (size_t p = 0; p < basting->layers.pairs.count; p++) {
    Link *pair = &basting->layers.pairs.items[p];
    const BodyPlane *a = &basting->body.planes[pair->ends[0]],
                    *b = &basting->body.planes[pair->ends[1]];
    if (point_dot(a->normal, b->normal) < FACING) {
      pair->length =
          lesser(pair->length, ROOM * fabsf(point_dot(b->place - a->place, a->normal - b->normal)));
    }
  }
}

static float stage_length(const Basting *basting) {
  return basting->size * (basting->stage == BASTING_CLOSING ? MOST_CLOSING
                          : basting->hangs                  ? HANGING
                                                            : RELAXING);
}

static bool step_take(Basting *basting) {
  BastedMesh *mesh = &basting->mesh;
  const bool closing = basting->stage == BASTING_CLOSING, weighs = !closing && basting->hangs;
  const float late = closing ? 0 : (float)smoothstep(0, stage_length(basting), basting->steps);
  if (mesh->scene->self_collision.enabled && basting->steps % STEPS_BETWEEN_LISTS == 0 &&
      !layer_contact_list(&basting->layers, mesh)) {
    return false;
  }
  if (basting->steps % STEPS_BETWEEN_LISTS == 0) {
    clefts_allow_for(basting);
  }
  if (!closing || basting->supports.count == 0) {
    basting->body_gap = greater(basting->body_gap - GAP_CLOSING / basting->size, BODY_GAP[1]);
  }
  particles_predict(basting, weighs ? 1 - late * late * late / 2 : 0);
  untangling_push(&basting->untangling, mesh, UNTANGLING_FORCE);
  fabric_project(mesh, BENDING[0] * powf(BENDING[1] / BENDING[0], sqrtf(late)));
  supports_project(&basting->supports, mesh, basting->up);
  stitches_project(mesh, CLOSING_SPEED * mesh->finest, basting->pull);
  basted_mesh_carry(mesh);
  layer_contact_project(&basting->layers, mesh);
  body_contact_project(&basting->body, mesh, basting->previous, basting->body_gap,
                       weighs ? FRICTION : 0);
  basted_mesh_carry(mesh);
  stitches_measure(mesh);
  basting->steps++;
  return true;
}

/* Vertices at a crossing, and their neighbours, cease to hold other layers off. */
static bool crossings_find(Basting *basting) {
  const BastedMesh *mesh = &basting->mesh;
  Untangling *untangling = &basting->untangling;
  if (!untangling_find(untangling, mesh, &basting->body.tree)) {
    return false;
  }
  memset(basting->layers.exempt, 0, mesh->points.count * sizeof(bool));
  for (size_t t = 0; untangling->tangled.count > 0 && t < mesh->triangles.count; t++) {
    const uint32_t *corner = mesh->triangles.items[t].corner;
    bool beside = false;
    for (int k = 0; k < 2 * 3; k++) {
      beside |= untangling->marked[mesh->points.items[corner[k % 3]].weld];
      basting->layers.exempt[corner[k % 3]] |= beside;
    }
  }
  for (size_t t = 0; t < untangling->tangled.count; t++) {
    body_contact_suspect(&basting->body, mesh, untangling->tangled.items[t]);
  }
  return true;
}

static void stage_begin(Basting *basting, BastingStage stage) {
  const size_t pieces = basting->mesh.scene->cloth_count;
  basting->stage = stage;
  basting->steps = 0;
  basting->supports.count = 0;
  memset(basting->layers.passing, 0, pieces * pieces * sizeof(bool));
}

/* The stand-in is too stiff for elastic to gather, until it has hung for a while. */
static bool elastic_hold(Basting *basting) {
  const BastedMesh *mesh = &basting->mesh;
  bool ok = true;
  basting->supports.count =
      (float)basting->steps > ELASTIC_HELD * stage_length(basting) ? 0 : basting->supports.count;
  for (size_t e = 0; ok && basting->steps == 0 && e < mesh->elastics.count; e++) {
    const uint32_t point = mesh->elastics.items[e].ends[0];
    ok = LIST_ADD(basting->supports,
                  (Support){point, point_dot(mesh->positions.items[point], basting->up)});
  }
  return ok;
}

static void closing_judge(Basting *basting) {
  BastedMesh *mesh = &basting->mesh;
  stitch_order_advance(&basting->order, mesh, &basting->body.tree);
  bool busy = false, waiting = false;
  float opening = 0;
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    const BastingStitch *stitch = &mesh->stitches.items[s];
    busy |= stitch->pulled && stitch->opening > CLOSED * mesh->coarsest;
    waiting |= !stitch->pulled;
    opening += stitch->opening > CLOSED * mesh->coarsest ? stitch->opening : 0;
  }
  if (opening < GAIN * basting->least_opening) {
    basting->least_opening = opening;
    basting->last_gain = basting->steps;
  }
  const bool stalled = (float)(basting->steps - basting->last_gain) > PATIENCE * basting->size;
  for (size_t s = 0; s < mesh->stitches.count; s++) {
    mesh->stitches.items[s].pulled |= !busy || stalled;
  }
  const float widest = stitches_measure(mesh)->opening;
  if (widest < SUPPORTED * mesh->coarsest || (float)basting->steps > SUPPORTING * basting->size) {
    basting->supports.count = 0;
  }
  const bool nearly = widest < NEARLY_CLOSED * mesh->coarsest;
  if (!waiting && (!busy || (stalled && nearly))) {
    stage_begin(basting, BASTING_HANGING);
  } else if ((float)basting->steps > stage_length(basting) ||
             (stalled && basting->pull >= PULL[1])) {
    stage_begin(basting, widest < mesh->coarsest ? BASTING_HANGING : BASTING_OPEN);
  } else if (stalled) {
    basting->supports.count = 0;
    basting->pull *= waiting ? 1 : 2;
    basting->last_gain = basting->steps;
  }
}

/* The cloth stands still, and only what is tangled moves. */
static bool untangling_step(Basting *basting) {
  BastedMesh *mesh = &basting->mesh;
  if (!crossings_find(basting)) {
    return false;
  }
  if (basting->untangling.crossings.count == 0) {
    basting->stage = BASTING_DONE;
  } else if (basting->steps++ == MOST_UNTANGLING_STEPS) {
    basting_retry(basting);
  } else {
    hinges_smooth(mesh, basting->layers.exempt, BENDING[1]);
    untangling_push(&basting->untangling, mesh, UNTANGLING_MOVE);
    basted_mesh_carry(mesh);
    basting_halt(basting);
    body_contact_project(&basting->body, mesh, basting->previous, BODY_GAP[1] / 4, 0);
    basted_mesh_carry(mesh);
  }
  return true;
}

/* It hangs again from part of the way, stiffer and further from the body. A large tangle gets
 * only one more try. */
void basting_retry(Basting *basting) {
  stage_begin(basting,
              ++basting->rounds <
                      (basting->untangling.crossings.count < MANY_CROSSINGS ? MOST_ROUNDS : 2)
                  ? BASTING_HANGING
                  : BASTING_TANGLED);
  basting->body_gap = (BODY_GAP[0] + BODY_GAP[1]) / 2;
  basting->steps =
      basting->rounds % 2 * (int)(stage_length(basting) * 2 / 3 / STEPS_AT_ONCE) * STEPS_AT_ONCE;
  basting_halt(basting);
}

bool basting_advance(Basting *basting) {
  if (basting->stage == BASTING_UNTANGLING) {
    return untangling_step(basting);
  }
  const int interval = basting->untangling.tangled.count > 0 ? SEARCH_TANGLED : SEARCH_CLEAR;
  const bool searches = basting->stage == BASTING_HANGING || basting->steps > 0;
  bool ok = !searches || basting->steps / STEPS_AT_ONCE % interval != 0 || crossings_find(basting);
  ok = ok && (basting->stage == BASTING_CLOSING || elastic_hold(basting));
  for (int step = 0; ok && step < STEPS_AT_ONCE; step++) {
    ok = step_take(basting);
  }
  if (basting->stage == BASTING_CLOSING) {
    closing_judge(basting);
  } else if ((float)basting->steps > stage_length(basting)) {
    stage_begin(basting, BASTING_UNTANGLING);
  }
  return ok;
}

double basting_progress(const Basting *basting) {
  const double share = (float)basting->steps / stage_length(basting);
  return basting->stage == BASTING_CLOSING   ? sqrt(fmin(share, 1)) / 2
         : basting->stage == BASTING_HANGING ? (1 + fmin(share, 1)) / 2
                                             : 1;
}

void basting_free(Basting *basting) {
  basted_mesh_free(&basting->mesh);
  body_contact_free(&basting->body);
  layer_contact_free(&basting->layers);
  untangling_free(&basting->untangling);
  free(basting->order.items);
  free(basting->supports.items);
  free(basting->previous);
}
