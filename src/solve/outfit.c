#include "solve/outfit.h"

#include "grid/border.h"
#include "grid/ghosts.h"

/* A ghost moves as if it had this share of its lightest parent's mass. Up to three ghosts' worth of
 * force comes back to a parent at once, beside that of its own edges. */
static const float GHOST_MASS = 0.25F;
/* A tether lets cloth stretch by this share. */
static const double TETHER_SLACK = 0.01;

static Field give_field(const Projection *projection) {
  return (Field){projection->give, projection->give, projection->give};
}

static Vec3 flat_of(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return (Vec3){site.i * block->level->spacing[WARP], site.j * block->level->spacing[WEFT], 0};
}

/* Outlines are convex, so the way through the flat cloth is straight. */
static void tether_tie(const Bench *bench, int slot) {
  const Block *block = bench->block, *blocks = bench->system->grid.blocks;
  const Pins *pins = &bench->system->pins;
  const Tethers *tethers = &bench_projection(bench)->tethers;
  const Vec3 flat = flat_of(block, slot);
  const Tie *nearest = NULL;
  double least = INFINITY;
  for (size_t t = pins->first_tie[block->piece->first_block];
       t < pins->first_tie[block->piece->first_block + block->piece->block_count]; t++) {
    const Vec3 way = vec_sub(flat_of(&blocks[pins->ties[t].block], pins->ties[t].slot), flat);
    if (vec_dot(way, way) < least) {
      least = vec_dot(way, way);
      nearest = &pins->ties[t];
    }
  }
  tethers->length[slot] = (float)((1 + TETHER_SLACK) * sqrt(least));
  if (nearest) {
    const Work *pin = &blocks[nearest->block].work;
    const Vec3 start = field_get(pin->start, nearest->slot);
    field_set(
        tethers->start, slot,
        vec_add(vec_sub(field_get(pin->base, nearest->slot), field_get(block->work.base, slot)),
                start));
    field_set(tethers->move, slot, vec_sub(field_get(pin->offset, nearest->slot), start));
  }
}

/* Colours go by the place in the cloth, so that blocks agree on them. */
static void edges_colour(const Block *block, Projection *projection) {
  for (int row = 0, slot = 0; row < block->rows; row++) {
    for (int column = 0; column < block->stride; column++, slot++) {
      projection->leading[WARP][slot] = (float)(~(block->origin.i + column) & 1);
      projection->leading[WEFT][slot] = (float)(~(block->origin.j + row) & 1);
    }
  }
  projection->coloured = true;
}

void outfit_begin(const Bench *bench, const Pass *pass) {
  const Block *block = bench->block;
  Projection *projection = &bench->system->projections.blocks[bench->number];
  if (pass->coloured && !projection->coloured) {
    edges_colour(block, projection);
  }
  bench->kernels->substep->yield(block, projection, pass->duration);
  border_post(block, give_field(projection), FIRST_MAILBOX);
  if (bench->system->settings.long_range) {
    FOR_EACH_SLOT (slot, block->particles) {
      if (block->weights.mobile[slot] > 0) {
        tether_tie(bench, slot);
      }
    }
  }
}

void outfit_finish(const Bench *bench, const Pass *pass) {
  const Block *block = bench->block;
  const Projection *projection = bench_projection(bench);
  border_fetch(block, give_field(projection), FIRST_MAILBOX);
  for (const Ghost *ghost = block->ghosts.list; ghost < block->ghosts.list + block->ghosts.count;
       ghost++) {
    float least = INFINITY;
    for (int p = 0; p < ghost->parent_count; p++) {
      const Block *parent = ghost->parents[p];
      least =
          fminf(least, block_cell_mass(parent) * parent->weights.particle[ghost->parent_slots[p]]);
    }
    projection->give[ghost->slot] = pass->duration * pass->duration / (GHOST_MASS * least);
  }
  bench->kernels->stretch->prepare(block, projection, pass);
  field_copy(projection->kept_velocity, block->state.velocity, block_slot_count(block));
  stage_launch(bench);
}
