#include "sim/basted_start.h"

#include "base/number.h"
#include "base/unit_factors.h"
#include "sim/basting/basting.h"
#include "sim/basting/projection.h"

/* The start must leave features this share of their gap apart. */
static const float LEAST_CLOSENESS = 0.05F;
/* In cells. Seams that start within the first are as good as closed. One that is left open by over
 * the second has more than a tight fit against it. */
static const double CLOSED = 0.25, FAR_OPEN = 8;

static Vec3 point_placed(const Cloth *cloth, BandPoint point) {
  const Flat within = outline_within(&cloth->outline, point.site, point.at);
  Vec3 at[4];
  for (int k = 0; k < 4; k++) {
    at[k] = arrangement_site(&cloth->arrangement, &cloth->pattern, &cloth->outline,
                             site_corner(point.site, k));
  }
  return pose_to_world(&cloth->pose, vec_mix(vec_mix(at[0], at[1], within.x),
                                             vec_mix(at[2], at[3], within.x), within.y));
}

static Vec3 end_placed(const Scene *scene, const Stitch *stitch, int end) {
  const Cloth *cloth = &scene->cloths[stitch->ends[end].piece];
  return point_placed(cloth, cloth->trim->points.items[stitch->ends[end].point]);
}

bool scene_needs_basting(const Scene *scene) {
  bool open = false;
  for (size_t s = 0; s < scene->stitches.count; s++) {
    const Stitch *stitch = &scene->stitches.items[s];
    open |= vec_length(vec_sub(end_placed(scene, stitch, 0), end_placed(scene, stitch, 1))) >
            CLOSED * outline_longer_spacing(&scene->cloths[stitch->ends[0].piece].outline);
  }
  for (size_t n = 0; n < scene->notions.count; n++) {
    open |= notion_joins(scene->notions.items[n].kind);
  }
  for (size_t c = 0; c < scene->cloth_count; c++) {
    open &= scene->cloths[c].trim != NULL;
  }
  return open;
}

/* NO_POINT if the slot has none. */
static uint32_t slot_particle(const Sim *sim, const Block *block, int slot) {
  const Outline *outline = &block->piece->outline;
  const Site own = block_site(block, slot),
             site = {own.i * (1 << block->level->number), own.j * (1 << block->level->number)};
  const bool on_grid =
      site.i >= 0 && site.j >= 0 && site_equals(outline_clamp(outline, site), site);
  return on_grid ? sim->basting->mesh.pieces[block->piece - sim->state.grid.pieces]
                       .particles[outline_site(outline, site)]
                 : NO_POINT;
}

bool basted_start_begin(Sim *sim, Error *error) {
  const Scene *scene = sim->model.scene;
  if (!(sim->basting = malloc(sizeof *sim->basting)) || !basting_init(sim->basting, scene)) {
    return error_memory(error);
  }
  BastedMesh *mesh = &sim->basting->mesh;
  for (size_t k = 0; k < sim->energy.pins.particle_count; k++) {
    const PinnedParticle *pinned = &sim->energy.pins.particles[k];
    const uint32_t particle =
        slot_particle(sim, &sim->state.grid.blocks[pinned->block], pinned->slot);
    if (particle != NO_POINT) {
      mesh->points.items[particle].compliance = 0;
      mesh->pieces[mesh->points.items[particle].piece].pinned = true;
    }
  }
  for (size_t s = 0; s < scene->stitches.count; s++) {
    sim->state.welds.states[s] = STITCH_OPEN;
  }
  seams_update(&sim->energy);
  return basting_begin(sim->basting,
                       scene->obstacle_count > 0 && (scene->until_rest || scene->dresses)) ||
         error_memory(error);
}

static void block_take(const Sim *sim, Block *block) {
  const BastedMesh *mesh = &sim->basting->mesh;
  for (int slot = 0; !block_is_empty(block) && slot < block_slot_count(block); slot++) {
    const uint32_t particle = slot_particle(sim, block, slot);
    if (particle != NO_POINT && mesh->points.items[particle].compliance > 0) {
      precise_set(block->state.position, slot,
                  vec_add(mesh->origin, point_vec(mesh->positions.items[particle])));
    }
  }
}

/* After a failure, only the stitches that are closed are welded. */
static void cloth_take(Sim *sim) {
  Welds *welds = &sim->state.welds;
  const BastedMesh *mesh = &sim->basting->mesh;
  for (size_t b = 0; b < sim->state.grid.block_count; b++) {
    block_take(sim, &sim->state.grid.blocks[b]);
  }
  for (size_t s = 0; s < welds->stitch_count; s++) {
    welds->states[s] = sim->basting->stage == BASTING_DONE ||
                               mesh->stitches.items[s].opening < CLOSED * mesh->coarsest
                           ? STITCH_WELDED
                           : STITCH_OPEN;
  }
  seams_update(&sim->energy);
}

static Label place_text(Vec3 place) {
  return label_of("(%s, %s, %s)", number_text_rounded(place.x, 3).text,
                  number_text_rounded(place.y, 3).text, number_text_rounded(place.z, 3).text);
}

bool seam_fail_open(const Scene *scene, size_t source, const size_t pieces[2], double opening,
                    Vec3 place, const char *cause, Error *error) {
  return error_input(
      error, &scene->seam_origins.items[source],
      "this seam will not close: from '%s' to '%s' it is still %s mm open near %s; %s",
      scene->cloths[pieces[0]].name, scene->cloths[pieces[1]].name,
      number_text_rounded(opening / MILLIMETRE, 1).text, place_text(place).text, cause);
}

/* Whether its two sides ran opposite ways as they were placed. */
static bool seam_is_twisted(const Scene *scene, size_t source) {
  const double OPPOSED = -0.7;
  const Stitch *first = NULL, *last = NULL;
  for (size_t s = 0; s < scene->stitches.count; s++) {
    last = scene->stitches.items[s].seam == source ? &scene->stitches.items[s] : last;
    first = first ? first : last;
  }
  return first && first->ends[0].piece != first->ends[1].piece &&
         vec_dot(vec_unit(vec_sub(end_placed(scene, last, 0), end_placed(scene, first, 0))),
                 vec_unit(vec_sub(end_placed(scene, last, 1), end_placed(scene, first, 1)))) <
             OPPOSED;
}

/* One that joins this piece to another; or NULL. */
static const Origin *twisted_seam_find(const Scene *scene, size_t piece) {
  for (size_t s = 0; s < scene->seams.count; s++) {
    const Seam *seam = &scene->seams.items[s];
    if ((seam->sides[0].piece == piece || seam->sides[1].piece == piece) &&
        seam_is_twisted(scene, seam->source)) {
      return &scene->seam_origins.items[seam->source];
    }
  }
  return NULL;
}

static const char *opening_cause(const Basting *basting, const BastingStitch *stitch) {
  const BastedMesh *mesh = &basting->mesh;
  const bool blocked = stitch_is_blocked(mesh, stitch, &basting->body.tree);
  const bool on_body =
      blocked || triangle_tree_nearest(&basting->body.tree, point_carried(mesh, stitch->ends[0]),
                                       mesh->coarsest)
                     .triangle;
  const bool pinned = mesh->pieces[mesh->points.items[stitch->ends[0]].piece].pinned ||
                      mesh->pieces[mesh->points.items[stitch->ends[1]].piece].pinned;
  return seam_is_twisted(mesh->scene, stitch->source) ? "it is twisted: its sides run opposite ways"
         : blocked && stitch->opening > FAR_OPEN * mesh->coarsest
             ? "the body lies between its sides, and the cloth does not reach round it"
         : on_body ? "the garment is too tight for the body there"
         : pinned  ? "pins hold its sides apart"
                   : "other seams hold its sides apart";
}

static bool basting_fail(Sim *sim, Error *error) {
  Basting *basting = sim->basting;
  const BastedMesh *mesh = &basting->mesh;
  const Scene *scene = mesh->scene;
  const BastedPoint *points = mesh->points.items;
  const BastingStitch *widest = stitches_measure(&basting->mesh);
  if (basting->stage == BASTING_OPEN) {
    return seam_fail_open(scene, widest->source,
                          (size_t[]){points[widest->ends[0]].piece, points[widest->ends[1]].piece},
                          widest->opening,
                          vec_add(mesh->origin, point_vec(point_carried(mesh, widest->ends[0]))),
                          opening_cause(basting, widest), error);
  }
  const Crossing crossing = basting->untangling.crossings.count > 0
                                ? basting->untangling.crossings.items[0]
                                : (Crossing){{widest->ends[0], widest->ends[1]}};
  const Cloth *cloth = &scene->cloths[points[crossing.points[0]].piece];
  const Label other = crossing.points[1] == NO_POINT
                          ? label_of("the body")
                          : label_of("'%s'", scene->cloths[points[crossing.points[1]].piece].name);
  const Label tangle = label_of(
      "'%s' stays tangled with %s near %s", cloth->name, other.text,
      place_text(vec_add(mesh->origin, point_vec(point_carried(mesh, crossing.points[0])))).text);
  const Origin *twisted = crossing.points[1] == NO_POINT
                              ? NULL
                              : twisted_seam_find(scene, points[crossing.points[0]].piece);
  return twisted ? error_input(error, twisted,
                               "this seam will not close cleanly, and %s; it is twisted: its sides "
                               "run opposite ways",
                               tangle.text)
                 : error_input(error, &cloth->origin, "the seams close, but %s", tangle.text);
}

bool basted_start_step(Sim *sim, Error *error) {
  Basting *basting = sim->basting;
  if (!basting_advance(basting)) {
    return error_memory(error);
  }
  if (basting->stage < BASTING_DONE) {
    return true;
  }
  cloth_take(sim);
  CollisionReport collisions;
  if (!sim_inspect(sim, LEAST_CLOSENESS, &collisions, error)) {
    return false;
  }
  if (basting->stage == BASTING_DONE && collisions.crossing) {
    basting_retry(basting);
  } else if (basting->stage == BASTING_DONE) {
    basted_start_free(sim);
    return true;
  }
  return basting->stage < BASTING_DONE || basting_fail(sim, error);
}

void basted_start_free(Sim *sim) {
  if (sim->basting) {
    basting_free(sim->basting);
  }
  free(sim->basting);
  sim->basting = NULL;
}
