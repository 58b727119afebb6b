/* The cloth's motion at evenly spaced sites of the finest grids, whatever mesh is in use. */
#ifndef DRAPE_APPS_TIME_PARALLEL_LATTICE_H
#define DRAPE_APPS_TIME_PARALLEL_LATTICE_H

#include "sim/sim.h"

typedef struct {
  Vec3 position, velocity; /* m, m/s; or differences of those */
} Phase;

/* The nodes on one piece, row after row. The last of each row and column is on the grid's edge. */
typedef struct {
  const Outline *outline;
  int stride;            /* sites from node to node */
  int nodes[YARN_COUNT]; /* at least 2 */
  size_t first;          /* among the nodes of all pieces */
} Net;

typedef struct {
  Net *nets; /* [net_count], one for each piece */
  size_t net_count, node_count;
  bool *present; /* [node_count]: there is cloth there */
} Lattice;

/* Each stride is `least_stride`, doubled until no side has more than `most_cells`. Free the lattice
 * even after a failure. */
bool lattice_init(Lattice *lattice, const Scene *scene, int least_stride, int most_cells,
                  Error *error);
void lattice_free(Lattice *lattice);
/* A phase for each node, all zero, for the caller to free. NULL if memory ran out. */
Phase *lattice_phases(const Lattice *lattice);

/* Leaves alone the nodes without cloth. */
void lattice_sample(const Lattice *lattice, const Sim *sim, Phase *phases);
/* Interpolates among the nodes with cloth, at a site of a piece's finest grid or just beyond it. */
Phase lattice_blend(const Lattice *lattice, size_t piece, const Phase *phases, Site site);
/* The furthest, in metres, that any node is from its other place. */
double lattice_distance(const Lattice *lattice, const Phase *a, const Phase *b);

/* Where a grid line lies along a net: `share` of the way from node `before` to the next. */
typedef struct {
  int before;
  double share;
} Between;

static inline int net_line(const Net *net, Yarn yarn, int node) {
  return node + 1 < net->nodes[yarn] ? node * net->stride : net->outline->particles[yarn] - 1;
}

static inline Between net_locate(const Net *net, Yarn yarn, int line) {
  const int last = net->nodes[yarn] - 2, node = line / net->stride;
  const int before = node < last ? node : last, start = before * net->stride;
  return (Between){before,
                   fmin((double)(line - start) / (net_line(net, yarn, before + 1) - start), 1)};
}

static inline size_t net_node(const Net *net, Site node) {
  return net->first + (size_t)node.j * (size_t)net->nodes[WARP] + (size_t)node.i;
}

static inline Site net_site(const Net *net, Site node) {
  return (Site){net_line(net, WARP, node.i), net_line(net, WEFT, node.j)};
}

/* The four nodes around a site, with their bilinear weights. */
typedef struct {
  size_t nodes[4];
  double weights[4];
} Corners;

Corners net_corners(const Net *net, Site site);

/* a + s b */
static inline Phase phase_add_scaled(Phase a, double s, Phase b) {
  return (Phase){vec_add_scaled(a.position, s, b.position),
                 vec_add_scaled(a.velocity, s, b.velocity)};
}

static inline Phase block_phase(const Block *block, int slot) {
  return (Phase){precise_get(block->state.position, slot), field_get(block->state.velocity, slot)};
}

/* On the finest grid, which a coarse particle may overhang. */
static inline Site block_finest_site(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return (Site){site.i << block->level->number, site.j << block->level->number};
}

#endif
