#include "apps/time_parallel/lattice.h"

#include <stdlib.h>

#include "grid/exchange/stencil.h"

static Net net_over(const Outline *outline, int stride, int most_cells) {
  const int warp = outline->particles[WARP] - 1, weft = outline->particles[WEFT] - 1;
  while (((warp > weft ? warp : weft) - 1) / stride >= most_cells) {
    stride *= 2;
  }
  return (Net){.outline = outline,
               .stride = stride,
               .nodes = {(warp - 1) / stride + 2, (weft - 1) / stride + 2}};
}

bool lattice_init(Lattice *lattice, const Scene *scene, int least_stride, int most_cells,
                  Error *error) {
  *lattice = (Lattice){.nets = calloc(scene->cloth_count, sizeof *lattice->nets)};
  if (!lattice->nets) {
    return error_memory(error);
  }
  for (size_t c = 0; c < scene->cloth_count; c++) {
    Net *net = &lattice->nets[lattice->net_count++];
    *net = net_over(&scene->cloths[c].outline, least_stride, most_cells);
    net->first = lattice->node_count;
    lattice->node_count += (size_t)net->nodes[WARP] * (size_t)net->nodes[WEFT];
  }
  lattice->present = calloc(lattice->node_count + 1, sizeof *lattice->present);
  if (!lattice->present) {
    return error_memory(error);
  }
  for (const Net *net = lattice->nets; net < lattice->nets + lattice->net_count; net++) {
    for (int j = 0; j < net->nodes[WEFT]; j++) {
      for (int i = 0; i < net->nodes[WARP]; i++) {
        lattice->present[net_node(net, (Site){i, j})] =
            outline_has_particle(net->outline, net_site(net, (Site){i, j}));
      }
    }
  }
  return true;
}

void lattice_free(Lattice *lattice) {
  free(lattice->nets);
  free(lattice->present);
}

Phase *lattice_phases(const Lattice *lattice) {
  return calloc(lattice->node_count, sizeof(Phase));
}

static Phase site_phase(const Piece *piece, Site site) {
  Stencil stencil;
  stencil_at_site(&stencil, piece->levels, site);
  Phase phase = {0};
  for (const StencilEntry *entry = stencil.entries; entry < stencil.entries + stencil.count;
       entry++) {
    phase = phase_add_scaled(phase, entry->weight, block_phase(entry->block, entry->slot));
  }
  return phase;
}

void lattice_sample(const Lattice *lattice, const Sim *sim, Phase *phases) {
  for (size_t p = 0; p < lattice->net_count; p++) {
    const Net *net = &lattice->nets[p];
#pragma omp parallel for num_threads(sim->team.threads)
    for (int j = 0; j < net->nodes[WEFT]; j++) {
      for (int i = 0; i < net->nodes[WARP]; i++) {
        const size_t node = net_node(net, (Site){i, j});
        if (lattice->present[node]) {
          phases[node] = site_phase(&sim->state.grid.pieces[p], net_site(net, (Site){i, j}));
        }
      }
    }
  }
}

Corners net_corners(const Net *net, Site site) {
  const Between u = net_locate(net, WARP, site.i), v = net_locate(net, WEFT, site.j);
  Corners corners;
  for (int k = 0; k < 4; k++) {
    corners.nodes[k] = net_node(net, site_corner((Site){u.before, v.before}, k));
    corners.weights[k] = (k % 2 ? u.share : 1 - u.share) * (k / 2 ? v.share : 1 - v.share);
  }
  return corners;
}

Phase lattice_blend(const Lattice *lattice, size_t piece, const Phase *phases, Site site) {
  const double TRACE = 1e-9; /* so that the far corners speak if the near ones have no cloth */
  const Corners corners = net_corners(&lattice->nets[piece], site);
  Phase sum = {0};
  double weight = 0;
  for (int k = 0; k < 4; k++) {
    if (lattice->present[corners.nodes[k]]) {
      sum = phase_add_scaled(sum, corners.weights[k] + TRACE, phases[corners.nodes[k]]);
      weight += corners.weights[k] + TRACE;
    }
  }
  return phase_add_scaled((Phase){0}, weight > 0 ? 1 / weight : 0, sum);
}

double lattice_distance(const Lattice *lattice, const Phase *a, const Phase *b) {
  double furthest = 0;
  for (size_t node = 0; node < lattice->node_count; node++) {
    furthest = fmax(furthest, vec_length(vec_sub(a[node].position, b[node].position)));
  }
  return furthest;
}
