/* A cloth's state, in rectangular patches of sites. A patch is written for each
 * block, but is read into whichever blocks hold its sites, halos too. */
#include <limits.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/scalar.h"
#include "io/checkpoint/state.h"

/* An array of the BlockState, and the weights that say where it is in use. */
typedef struct {
  const char *name;
  size_t values, weights; /* offsets of pointers in a Block */
} Column;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of members
// clang-format off
#define COLUMN(name, values, weighed) \
  {name, offsetof(Block, state.values), offsetof(Block, weights.weighed)}
#define VECTOR(name, field) COLUMN(name ".x", field.x, particle), \
  COLUMN(name ".y", field.y, particle), COLUMN(name ".z", field.z, particle)
#define HISTORY(name, element) COLUMN(name ".elastic", element.elastic, element), \
  COLUMN(name ".friction", element.friction, element)

static const Column COLUMNS[] = {
    VECTOR("velocity", velocity),
    VECTOR("last_move", last_move),
    VECTOR("acceleration", acceleration),
    HISTORY("warp_tension", edge[WARP]),
    HISTORY("weft_tension", edge[WEFT]),
    HISTORY("warp_bending", hinge[WARP]),
    HISTORY("weft_bending", hinge[WEFT]),
    HISTORY("shear", cell),
    VECTOR("hold", friction[0].limit),
    VECTOR("grip", friction[0].force),
    COLUMN("carrier", friction[0].obstacle, particle),
    VECTOR("second_friction_limit", friction[1].limit),
    VECTOR("second_friction_force", friction[1].force),
    COLUMN("second_friction_obstacle", friction[1].obstacle, particle)};
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

_Static_assert(sizeof(BlockState) == sizeof(PreciseField) + COUNT_OF(COLUMNS) * sizeof(float *),
               "each array of the State needs a row of COLUMNS, or checkpoints lose it");

static float *array_at(const Block *block, size_t offset) {
  return *(float *const *)((const char *)block + offset);
}

typedef struct {
  const Section *section;
  Level *level;
  Window sites;
  size_t area;
  LIST(uint8_t) active; /* 1 at each particle of this level; row after row, as are the next */
  LIST(double) places;
  LIST(float) values;
} StoredPatch;

static bool patch_make_room(StoredPatch *patch) {
  const Window sites = patch->sites;
  patch->area = (size_t)(sites.end.i - sites.begin.i) * (size_t)(sites.end.j - sites.begin.j);
  return LIST_RESIZE(patch->active, patch->area) && LIST_RESIZE(patch->places, 3 * patch->area) &&
         LIST_RESIZE(patch->values, patch->area);
}

static Site patch_site(const StoredPatch *patch, size_t k) {
  const size_t width = (size_t)(patch->sites.end.i - patch->sites.begin.i);
  return (Site){patch->sites.begin.i + (int)(k % width), patch->sites.begin.j + (int)(k / width)};
}

/* What is out of use is written as zero, and an array of nothing else is left out. */
static void patch_write(StoredPatch *patch, const Block *block) {
  for (size_t k = 0; k < patch->area; k++) {
    const int slot = block_slot(block, patch_site(patch, k));
    patch->active.items[k] = block->weights.particle[slot] > 0;
    const Vec3 place =
        patch->active.items[k] ? precise_get(block->state.position, slot) : (Vec3){0};
    memcpy(&patch->places.items[3 * k], (double[]){place.x, place.y, place.z}, 3 * sizeof(double));
  }
  section_bytes(patch->section, "active", patch->active.items, patch->area);
  section_doubles(patch->section, "position", patch->places.items, 3 * patch->area,
                  STORED_POSITIONS);
  const Window active_box = block->active_box;
  for (const Column *column = COLUMNS; column < COLUMNS + COUNT_OF(COLUMNS); column++) {
    const float *from = array_at(block, column->values),
                *weights = array_at(block, column->weights);
    float *to = patch->values.items;
    bool any = false;
    for (int row = active_box.begin.j; row < active_box.end.j; row++) {
      for (int slot = row * block->stride + active_box.begin.i;
           slot < row * block->stride + active_box.end.i; slot++, to++) {
        *to = weights[slot] > 0 ? from[slot] : 0;
        any |= *to != 0 || signbit(*to);
      }
    }
    if (any) {
      section_floats(patch->section, column->name, patch->values.items, patch->area, ANY_VALUE);
    }
  }
}

/* Gives a block its part of one column, or of the positions if that is NULL. */
static void patch_give(const StoredPatch *patch, const Column *column, Block *block) {
  const Window sites = patch->sites;
  const Site origin = block->origin;
  const float *weights = column ? array_at(block, column->weights) : block->weights.particle;
  for (int j = MAX(sites.begin.j, origin.j); j < MIN(sites.end.j, origin.j + block->rows); j++) {
    for (int i = MAX(sites.begin.i, origin.i); i < MIN(sites.end.i, origin.i + block->stride);
         i++) {
      const int slot = block_slot(block, (Site){i, j});
      const size_t k = (size_t)(j - sites.begin.j) * (size_t)(sites.end.i - sites.begin.i) +
                       (size_t)(i - sites.begin.i);
      const double *place = &patch->places.items[3 * k];
      if (weights[slot] > 0 && column) {
        array_at(block, column->values)[slot] = patch->values.items[k];
      } else if (weights[slot] > 0 && patch->active.items[k]) {
        precise_set(block->state.position, slot, (Vec3){place[0], place[1], place[2]});
      }
    }
  }
}

static void patch_scatter(const StoredPatch *patch, const Column *column) {
  const Window sites = patch->sites;
  const Site low = level_block_number(patch->level, sites.begin);
  const Site high = level_block_number(patch->level, (Site){sites.end.i - 1, sites.end.j - 1});
  for (int j = low.j - 1; j <= high.j + 1; j++) {
    for (int i = low.i - 1; i <= high.i + 1; i++) {
      Block *block = level_block(patch->level, (Site){i, j});
      if (block && !block_is_empty(block)) {
        patch_give(patch, column, block);
      }
    }
  }
}

static void patch_read(StoredPatch *patch) {
  const Section *section = patch->section;
  if (section_bytes(section, "active", patch->active.items, patch->area) &&
      section_doubles(section, "position", patch->places.items, 3 * patch->area,
                      STORED_POSITIONS)) {
    patch_scatter(patch, NULL);
  }
  for (const Column *column = COLUMNS; column < COLUMNS + COUNT_OF(COLUMNS); column++) {
    if (section_has(section, column->name) &&
        section_floats(section, column->name, patch->values.items, patch->area, ANY_VALUE)) {
      patch_scatter(patch, column);
    }
  }
}

static bool patch_locate(StoredPatch *patch, Piece *piece) {
  const Section *section = patch->section;
  const Window was = patch->sites;
  int64_t at[] = {patch->level->number, was.begin.i, was.begin.j, was.end.i, was.end.j};
  if (!section_check(section, "sites",
                     section_integers(section, "sites", at, COUNT_OF(at), (Range){0, INT_MAX}) &&
                         at[0] < piece->level_count)) {
    return false;
  }
  const Level *level = patch->level = &piece->levels[at[0]];
  patch->sites = (Window){{(int)at[1], (int)at[2]}, {(int)at[3], (int)at[4]}};
  return section_check(section, "sites",
                       at[1] < at[3] && at[3] <= level->particles[WARP] && at[2] < at[4] &&
                           at[4] <= level->particles[WEFT] &&
                           (!section->reading || section_length(section, "active") ==
                                                     (size_t)((at[3] - at[1]) * (at[4] - at[2]))));
}

/* Writes the block as the cloth's next patch; or reads that, with no block. False if there is none.
 */
static bool patch_serialize(StoredPatch *patch, Section *cloth, Piece *piece, const Block *block) {
  const Section section = section_item(cloth, "patch");
  patch->section = &section;
  patch->level = block ? block->level : piece->levels;
  if (block) {
    const Site origin = block->origin;
    patch->sites =
        (Window){{origin.i + block->active_box.begin.i, origin.j + block->active_box.begin.j},
                 {origin.i + block->active_box.end.i, origin.j + block->active_box.end.j}};
  }
  const bool found = section_is_there(&section) && patch_locate(patch, piece);
  if (found && !patch_make_room(patch)) {
    cloth->buffer->broken = true;
  } else if (found) {
    block ? patch_write(patch, block) : patch_read(patch);
  }
  section_close(&section);
  patch->section = NULL;
  return found;
}

/* Leaves a mark that is not finite where a position has still to come. */
static void block_forget(Block *block) {
  for (const Column *column = COLUMNS; column < COLUMNS + COUNT_OF(COLUMNS); column++) {
    memset(array_at(block, column->values), 0, (size_t)block_slot_count(block) * sizeof(float));
  }
  FOR_EACH_SLOT (slot, block->particles) {
    block->state.position.x[slot] = block->weights.particle[slot] > 0 ? NAN : 0;
  }
}

static void block_check(const Block *block, const Section *section, size_t obstacles) {
  static const char *const NAMES[FRICTION_HISTORIES] = {"carrier", "second_friction_obstacle"};
  FOR_EACH_SLOT (slot, block->particles) {
    section_check(section, "patch", isfinite(block->state.position.x[slot]));
    for (int k = 0; k < FRICTION_HISTORIES; k++) {
      const float obstacle = block->state.friction[k].obstacle[slot];
      section_check(section, NAMES[k],
                    obstacle == 0 || (obstacle > 0 && obstacle < (float)obstacles));
    }
  }
}

void patches_serialize(Sim *sim, Piece *piece, Section cloth) {
  Block *first = &sim->state.grid.blocks[piece->first_block], *end = first + piece->block_count;
  StoredPatch patch = {0};
  for (Block *block = first; block < end; block++) {
    if (!block_is_empty(block) && cloth.reading) {
      block_forget(block);
    } else if (!block_is_empty(block)) {
      patch_serialize(&patch, &cloth, piece, block);
    }
  }
  while (cloth.reading && patch_serialize(&patch, &cloth, piece, NULL)) {
  }
  for (const Block *block = first; cloth.reading && block < end; block++) {
    block_check(block, &cloth, sim->energy.obstacles.count);
  }
  free(patch.active.items);
  free(patch.places.items);
  free(patch.values.items);
}
