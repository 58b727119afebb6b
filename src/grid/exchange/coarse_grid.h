/* The shadow of an adapted mesh: its coarsest level in use, over the whole piece and unrefined.
 * Yarns run through it from edge to edge, as they do not through the mesh.
 *
 * Each block of the mesh has a swatch, which is the part of the shadow that it lies over. A block
 * works on its own swatch, and the shadow's blocks collect from and hand out to all of them. */
#ifndef DRAPE_GRID_EXCHANGE_COARSE_GRID_H
#define DRAPE_GRID_EXCHANGE_COARSE_GRID_H

#include "grid/grid.h"

/* What a swatch holds at each site: a force and then a move; and a stiffness, as a Tensor's terms.
 */
typedef enum { BUFFER_VECTOR, BUFFER_DIAGONAL, BUFFER_OFF_DIAGONAL, BUFFER_FIELDS } BufferField;

typedef struct {
  Window sites; /* of the shadow */
  int shift;    /* a step in the shadow is 1 << shift steps in the block */
  Field fields[BUFFER_FIELDS];
} RestrictionBuffer;

typedef struct {
  Grid grid;                  /* has a piece of one level for each that is on several */
  Team team;                  /* the grid's own, which only deals it out */
  const Grid *mesh;           /* NULL if there is no shadow */
  RestrictionBuffer *buffers; /* [mesh->block_count] */
  float *memory;              /* for their plies */
} CoarseGrid;

/* Makes a shadow fit the mesh in use. It begins as zeros, and must then stay where it is. Free it
 * even after a failure. */
bool coarse_grid_fit(CoarseGrid *shadow, const Grid *mesh, Error *error);
void coarse_grid_free(CoarseGrid *shadow);

/* The swatch of one of the mesh's blocks, or NULL if its piece has no shadow. */
static inline const RestrictionBuffer *coarse_grid_buffer(const CoarseGrid *shadow, size_t block) {
  return shadow->mesh && shadow->buffers[block].fields[BUFFER_VECTOR].x ? &shadow->buffers[block]
                                                                        : NULL;
}

/* A site's place in the plies, which hold row after row. */
static inline int buffer_place(const RestrictionBuffer *buffer, Site site) {
  const Window sites = buffer->sites;
  return (site.j - sites.begin.j) * window_size(sites).i + site.i - sites.begin.i;
}

/* Each of these is for one block of the shadow. */

/* Clears its work, and sets base and offset to where the mesh is at the start of the step. */
void coarse_grid_pose(const Block *block);
/* Sets a field, at the block's own particles, to the sum of the swatches' plies. */
void coarse_grid_collect(const CoarseGrid *shadow, const Block *block, BufferField which,
                         Field field);
/* Copies a field from those particles into every swatch's vectors. */
void coarse_grid_distribute(const CoarseGrid *shadow, const Block *block, Field field);

#endif
