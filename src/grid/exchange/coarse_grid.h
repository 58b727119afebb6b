/* The coarse grid of an adapted mesh: its coarsest level in use, over the whole piece and
 * unrefined. Yarns run through it from edge to edge, as they do not through the mesh.
 *
 * Each block of the mesh restricts to, and prolongs from, a buffer of its own: the part of the
 * coarse grid that it lies over. The coarse blocks sum those buffers, and copy back into them. */
#pragma once

#include "grid/grid.h"

/* At each site: the gradient and later the correction; and the terms of a stiffness Tensor. */
typedef enum { BUFFER_VECTOR, BUFFER_DIAGONAL, BUFFER_OFF_DIAGONAL, BUFFER_FIELDS } BufferField;

typedef struct {
  Window sites; /* of the coarse grid */
  int shift;    /* a step in the coarse grid is 1 << shift steps in the block */
  Field fields[BUFFER_FIELDS];
} RestrictionBuffer;

typedef struct {
  Grid grid;                  /* has a piece of one level for each that is on several */
  Team team;                  /* the grid's own, which only assigns its blocks */
  const Grid *mesh;           /* NULL if there is no coarse grid */
  RestrictionBuffer *buffers; /* [mesh->block_count] */
  float *memory;              /* for their fields */
} CoarseGrid;

/* Whether it has just the levels that the mesh calls for. One that is all zeros has none. */
bool coarse_grid_fits(const CoarseGrid *coarse, const Grid *mesh);
/* From zeros. It must then stay where it is. Free it even after a failure. */
bool coarse_grid_build(CoarseGrid *coarse, const Grid *mesh, Error *error);
/* After that, and after any change of mesh that it still fits. */
void coarse_grid_follow(CoarseGrid *coarse);
void coarse_grid_free(CoarseGrid *coarse);

/* The buffer of one of the mesh's blocks, or NULL if its piece has no coarse grid. */
static inline RestrictionBuffer *coarse_grid_buffer(CoarseGrid *coarse, size_t block) {
  return coarse->mesh && coarse->buffers[block].fields[BUFFER_VECTOR].x ? &coarse->buffers[block]
                                                                        : NULL;
}

/* A site's place in the fields, which hold row after row. */
static inline int buffer_place(const RestrictionBuffer *buffer, Site site) {
  const Window sites = buffer->sites;
  return (site.j - sites.begin.j) * window_size(sites).i + site.i - sites.begin.i;
}

/* Each of these is for one block of the coarse grid. */

/* Clears its work, and sets base and offset by injection of the mesh's positions. */
void coarse_grid_inject(Block *block);
/* Sets a field, at the block's own particles, to the sum of the buffers' fields. */
void coarse_grid_collect(CoarseGrid *coarse, const Block *block, BufferField which, Field field);
/* Copies a field from those particles into every buffer's vectors. */
void coarse_grid_distribute(CoarseGrid *coarse, const Block *block, Field field);
