#include "solve/xpbd/workspace.h"

#include <stdlib.h>

#include "grid/exchange/halo.h"
#include "grid/exchange/hanging.h"

static Iterate arena_iterate(Arena *arena) {
  Iterate iterate;
  iterate.offset = arena_field(arena);
  iterate.soft = arena_field(arena);
  iterate.tension[WARP] = arena_scalar(arena);
  iterate.tension[WEFT] = arena_scalar(arena);
  return iterate;
}

/* Returns what it has used of the arena. */
static size_t xpbd_attach(XpbdBlock *xpbd, Block *block, Arena arena) {
  xpbd->now.offset = block->work.offset;
  xpbd->now.soft = arena_field(&arena);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    xpbd->now.tension[yarn] = arena_scalar(&arena);
    xpbd->first_colour[yarn] = arena_scalar(&arena);
    xpbd->gain[yarn] = arena_scalar(&arena);
  }
  xpbd->mobility = arena_scalar(&arena);
  xpbd->held = arena_field(&arena);
  xpbd->origin = arena_field(&arena);
  xpbd->kept_velocity = arena_field(&arena);
  xpbd->latest = arena_iterate(&arena);
  xpbd->earlier = arena_iterate(&arena);
  xpbd->attachments.start = arena_field(&arena);
  xpbd->attachments.move = arena_field(&arena);
  xpbd->attachments.length = arena_scalar(&arena);
  return arena.used;
}

bool xpbd_init(Solver *solver, Error *error) {
  XpbdSolver *own = (XpbdSolver *)solver;
  Grid *grid = &solver->energy->state->grid;
  own->blocks = calloc(grid->block_count, sizeof *own->blocks);
  if (!own->blocks) {
    return error_memory(error);
  }
  const size_t arrays = xpbd_attach(own->blocks, grid->blocks, (Arena){.pitch = 1});
  if (!workspace_init(&own->memory, grid, arrays, error)) {
    return false;
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    xpbd_attach(&own->blocks[b], &grid->blocks[b], workspace_arena(&own->memory, &grid->blocks[b]));
  }
  return true;
}

void xpbd_free(Solver *solver) {
  XpbdSolver *own = (XpbdSolver *)solver;
  workspace_free(&own->memory);
  free(own->blocks);
}

/* A hanging node moves as if it had this share of its lightest parent's mass. Up to three hanging
 * nodes' worth of force comes back to a parent at once, beside that of its own edges. */
static const float HANGING_MASS = 0.25F;
/* An attachment lets cloth stretch by this share. */
static const double ATTACHMENT_SLACK = 0.01;

static Field mobility_field(const XpbdBlock *xpbd) {
  return (Field){xpbd->mobility, xpbd->mobility, xpbd->mobility};
}

static Vec3 flat_of(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return (Vec3){site.i * block->level->spacing[WARP], site.j * block->level->spacing[WEFT], 0};
}

/* Outlines are convex, so the way through the flat cloth is straight. */
static void attachment_make(const BlockTask *at, Attachments *attachments, int slot) {
  Block *block = at->block;
  const Grid *grid = &at->energy->state->grid;
  const Pins *pins = &at->energy->pins;
  const Vec3 flat = flat_of(block, slot);
  const PinnedParticle *nearest = NULL;
  double least = INFINITY;
  for (size_t k = pins->first_particle[block->piece->first_block];
       k < pins->first_particle[block->piece->first_block + block->piece->block_count]; k++) {
    const PinnedParticle *pinned = &pins->particles[k];
    const Vec3 way = vec_sub(flat_of(&grid->blocks[pinned->block], pinned->slot), flat);
    if (vec_dot(way, way) < least) {
      least = vec_dot(way, way);
      nearest = pinned;
    }
  }
  attachments->length[slot] = (float)((1 + ATTACHMENT_SLACK) * sqrt(least));
  if (nearest) {
    const VertexPath pin =
        particle_path(grid, (WeightedParticle){(uint32_t)nearest->block, nearest->slot, 1});
    const Vec3 start = point_vec(pin.start);
    field_set(attachments->start, slot,
              vec_add(vec_sub(point_vec(pin.base), field_get(block->work.base, slot)), start));
    field_set(attachments->move, slot, vec_sub(point_vec(pin.end), start));
  }
}

/* Colours go by the place in the cloth, so that blocks agree on them. */
static void edges_colour(const Block *block, XpbdBlock *xpbd) {
  for (int row = 0, slot = 0; row < block->rows; row++) {
    for (int column = 0; column < block->stride; column++, slot++) {
      xpbd->first_colour[WARP][slot] = (float)(~(block->origin.i + column) & 1);
      xpbd->first_colour[WEFT][slot] = (float)(~(block->origin.j + row) & 1);
    }
  }
  xpbd->coloured = true;
}

void setup_begin(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass, bool long_range) {
  Block *block = at->block;
  if (pass->coloured && !xpbd->coloured) {
    edges_colour(block, xpbd);
  }
  KERNELS(at, particle)->set_mobility(block, xpbd, pass->duration);
  halo_post(block, mobility_field(xpbd), FIRST_MAILBOX);
  if (long_range) {
    FOR_EACH_SLOT (slot, block->particles) {
      if (block->weights.mobile[slot] > 0) {
        attachment_make(at, &xpbd->attachments, slot);
      }
    }
  }
}

void setup_finish(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass) {
  Block *block = at->block;
  halo_fetch(block, mobility_field(xpbd), FIRST_MAILBOX);
  for (int g = 0; g < block->hanging.count; g++) {
    const float mass = HANGING_MASS * hanging_least_parent_mass(block, g);
    xpbd->mobility[block->hanging.slots[g]] = pass->duration * pass->duration / mass;
  }
  KERNELS(at, stretch)->prepare(block, xpbd, pass);
  field_copy(xpbd->kept_velocity, block->state.velocity, block_slot_count(block));
  stage_launch(at);
}
