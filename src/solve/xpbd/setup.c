#include "solve/xpbd/setup.h"

#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"

/* A ghost moves as if it had this share of its lightest parent's mass. Up to three ghosts' worth of
 * force comes back to a parent at once, beside that of its own edges. */
static const float HANGING_MASS = 0.25F;
/* A tether lets cloth stretch by this share. */
static const double ATTACHMENT_SLACK = 0.01;

static Field mobility_field(const XpbdBlock *xpbd) {
  return (Field){xpbd->mobility, xpbd->mobility, xpbd->mobility};
}

static Vec3 flat_of(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return (Vec3){site.i * block->level->spacing[WARP], site.j * block->level->spacing[WEFT], 0};
}

/* Outlines are convex, so the way through the flat cloth is straight. */
static void attachment_make(const BlockStep *bench, int slot) {
  const Block *block = bench->block, *blocks = bench->system->grid.blocks;
  const Pins *pins = &bench->system->pins;
  const Attachments *attachments = &bench_projection(bench)->attachments;
  const Vec3 flat = flat_of(block, slot);
  const PinnedParticle *nearest = NULL;
  double least = INFINITY;
  for (size_t t = pins->first_particle[block->piece->first_block];
       t < pins->first_particle[block->piece->first_block + block->piece->block_count]; t++) {
    const Vec3 way =
        vec_sub(flat_of(&blocks[pins->particles[t].block], pins->particles[t].slot), flat);
    if (vec_dot(way, way) < least) {
      least = vec_dot(way, way);
      nearest = &pins->particles[t];
    }
  }
  attachments->length[slot] = (float)((1 + ATTACHMENT_SLACK) * sqrt(least));
  if (nearest) {
    const StepArrays *pin = &blocks[nearest->block].work;
    const Vec3 start = field_get(pin->start, nearest->slot);
    field_set(
        attachments->start, slot,
        vec_add(vec_sub(field_get(pin->base, nearest->slot), field_get(block->work.base, slot)),
                start));
    field_set(attachments->move, slot, vec_sub(field_get(pin->offset, nearest->slot), start));
  }
}

/* Colours go by the place in the cloth, so that blocks agree on them. */
static void edges_colour(const Block *block, XpbdBlock *xpbd) {
  for (int row = 0, slot = 0; row < block->rows; row++) {
    for (int column = 0; column < block->stride; column++, slot++) {
      xpbd->leading[WARP][slot] = (float)(~(block->origin.i + column) & 1);
      xpbd->leading[WEFT][slot] = (float)(~(block->origin.j + row) & 1);
    }
  }
  xpbd->coloured = true;
}

void setup_begin(const BlockStep *bench, const Projecting *pass) {
  const Block *block = bench->block;
  XpbdBlock *xpbd = &bench->system->projections.blocks[bench->number];
  if (pass->coloured && !xpbd->coloured) {
    edges_colour(block, xpbd);
  }
  bench->kernels->substep->set_mobility(block, xpbd, pass->duration);
  halo_post(block, mobility_field(xpbd), FIRST_MAILBOX);
  if (bench->system->settings.long_range) {
    FOR_EACH_SLOT (slot, block->particles) {
      if (block->weights.mobile[slot] > 0) {
        attachment_make(bench, slot);
      }
    }
  }
}

void setup_finish(const BlockStep *bench, const Projecting *pass) {
  const Block *block = bench->block;
  const XpbdBlock *xpbd = bench_projection(bench);
  halo_fetch(block, mobility_field(xpbd), FIRST_MAILBOX);
  for (const HangingNode *node = block->hanging.list;
       node < block->hanging.list + block->hanging.count; node++) {
    float least = INFINITY;
    for (int p = 0; p < node->parent_count; p++) {
      const Block *parent = node->parents[p];
      least =
          fminf(least, block_cell_mass(parent) * parent->weights.particle[node->parent_slots[p]]);
    }
    xpbd->mobility[node->slot] = pass->duration * pass->duration / (HANGING_MASS * least);
  }
  bench->kernels->stretch->prepare(block, xpbd, pass);
  field_copy(xpbd->kept_velocity, block->state.velocity, block_slot_count(block));
  stage_launch(bench);
}
