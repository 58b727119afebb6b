#include "sim/surface.h"

#include <stdlib.h>

#include "sim/sim.h"

/* A cut never comes nearer than this share of an edge to a particle, so no triangle is a needle. */
static const double LEAST_SHARE = 0.02;
enum { CUT_BISECTIONS = 24 };

static const uint32_t NO_VERTEX = UINT32_MAX;

/* What is known at one site: its particle, and the cuts on the three edges that begin there. */
typedef struct {
  Vertex vertex;
  bool exists, inside;
  uint32_t index, cuts[3];
} Knot;

typedef struct {
  const Sim *sim;
  const Piece *piece;
  Sheet *sheet;
  Knot *rows[2]; /* the two rows of sites that bound the current row of cells */
} Weaving;

static Site site_along(Site site, Yarn yarn, int steps) {
  return yarn == WARP ? (Site){site.i + steps, site.j} : (Site){site.i, site.j + steps};
}

/* A particle's strain and tension are the means over its edges. */
static Vertex vertex_at(const Sim *sim, const Piece *piece, Site site) {
  const Block *block = grid_owner(&sim->system.grid, piece, site);
  const int slot = block_slot(block, site);
  Vertex vertex = {.position = precise_get(block->state.position, slot),
                   .flat = {(float)(site.i * outline_spacing(&piece->outline, WARP)),
                            (float)(site.j * outline_spacing(&piece->outline, WEFT))}};
  Vec3 tangents[YARN_COUNT] = {0};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const int step = block_step(block, yarn);
    double edges = 0, length = 0, tension = 0;
    for (int side = -1; side <= 1; side += 2) {
      const int edge = side < 0 ? slot - step : slot;
      if (block->weights.edge[yarn][edge] > 0) {
        const Vec3 arm =
            vec_sub(sim_position(sim, piece, site_along(site, yarn, side)), vertex.position);
        tangents[yarn] = vec_add_scaled(tangents[yarn], side, arm);
        length += vec_length(arm);
        tension += history_force(block->state.edge[yarn], edge);
        edges++;
      }
    }
    vertex.strain[yarn] = (float)(length / edges / outline_spacing(&piece->outline, yarn) - 1);
    vertex.tension[yarn] = (float)(tension / edges);
    if (block->weights.triple[yarn][slot - step] > 0) {
      vertex.moment[yarn] = (float)history_force(block->state.triple[yarn], slot - step);
    }
  }
  const double sine = vec_dot(vec_unit(tangents[WARP]), vec_unit(tangents[WEFT]));
  vertex.shear = (float)asin(fmin(fmax(sine, -1), 1));
  return vertex;
}

static float float_mix(float a, float b, double share) {
  return (float)(a + share * (b - a));
}

static Vertex vertex_mix(const Vertex *a, const Vertex *b, double share) {
  Vertex vertex = {.position = vec_mix(a->position, b->position, share),
                   .shear = float_mix(a->shear, b->shear, share)};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    vertex.flat[yarn] = float_mix(a->flat[yarn], b->flat[yarn], share);
    vertex.strain[yarn] = float_mix(a->strain[yarn], b->strain[yarn], share);
    vertex.tension[yarn] = float_mix(a->tension[yarn], b->tension[yarn], share);
    vertex.moment[yarn] = float_mix(a->moment[yarn], b->moment[yarn], share);
  }
  return vertex;
}

static uint32_t vertex_add(Sheet *sheet, Vertex vertex) {
  sheet->vertices[sheet->vertex_count] = vertex;
  return (uint32_t)sheet->vertex_count++;
}

static void row_read(const Weaving *weaving, int j) {
  const Outline *outline = &weaving->piece->outline;
  for (int i = 0; i < outline->particles[WARP]; i++) {
    Knot *knot = &weaving->rows[j % 2][i];
    *knot = (Knot){.exists = outline_has_particle(outline, (Site){i, j}),
                   .cuts = {NO_VERTEX, NO_VERTEX, NO_VERTEX}};
    if (knot->exists) {
      knot->vertex = vertex_at(weaving->sim, weaving->piece, (Site){i, j});
      knot->inside = outline_distance(outline, i, j) <= 0;
      knot->index = knot->inside ? vertex_add(weaving->sheet, knot->vertex) : NO_VERTEX;
    }
  }
}

static Knot *knot_at(const Weaving *weaving, Site site) {
  return &weaving->rows[site.j % 2][site.i];
}

/* The vertex where the outline crosses the edge from a site inside it to one outside. */
static uint32_t cut_between(const Weaving *weaving, Site in, Site out) {
  const Site first = in.i <= out.i && in.j <= out.j ? in : out;
  uint32_t *cut = &knot_at(weaving, first)->cuts[(in.i != out.i) + 2 * (in.j != out.j) - 1];
  if (*cut == NO_VERTEX) {
    double share = 0.5;
    for (int k = 2; k < CUT_BISECTIONS; k++) {
      const double distance = outline_distance(
          &weaving->piece->outline, in.i + share * (out.i - in.i), in.j + share * (out.j - in.j));
      share -= copysign(ldexp(1, -k), distance);
    }
    *cut = vertex_add(weaving->sheet,
                      vertex_mix(&knot_at(weaving, in)->vertex, &knot_at(weaving, out)->vertex,
                                 fmin(fmax(share, LEAST_SHARE), 1 - LEAST_SHARE)));
  }
  return *cut;
}

/* Adds the part of a triangle that lies inside the outline. */
static void triangle_clip(const Weaving *weaving, const Site corners[3]) {
  uint32_t polygon[4];
  int count = 0;
  for (int k = 0; k < 3; k++) {
    if (!knot_at(weaving, corners[k])->exists) {
      return;
    }
  }
  for (int k = 0; k < 3; k++) {
    const Site here = corners[k], next = corners[(k + 1) % 3];
    const Knot *knot = knot_at(weaving, here);
    if (knot->inside) {
      polygon[count++] = knot->index;
    }
    if (knot->inside != knot_at(weaving, next)->inside) {
      polygon[count++] =
          knot->inside ? cut_between(weaving, here, next) : cut_between(weaving, next, here);
    }
  }
  Sheet *sheet = weaving->sheet;
  for (int k = 2; k < count; k++) {
    sheet->triangles[sheet->triangle_count++] =
        (Triangle){{polygon[0], polygon[k - 1], polygon[k]}};
  }
}

static bool sheet_weave(Sheet *sheet, const Sim *sim, const Piece *piece, Error *error) {
  const int columns = piece->outline.particles[WARP], rows = piece->outline.particles[WEFT];
  /* A convex outline crosses each yarn and each diagonal at most twice. */
  const size_t cuts = 4 * ((size_t)columns + (size_t)rows), sites = (size_t)columns * (size_t)rows;
  sheet->vertices = malloc((sites + cuts) * sizeof *sheet->vertices);
  sheet->triangles = malloc((2 * sites + cuts) * sizeof *sheet->triangles);
  Knot *knots = calloc(2 * (size_t)columns, sizeof *knots);
  if (!sheet->vertices || !sheet->triangles || !knots || sites + cuts >= NO_VERTEX) {
    free(knots);
    return error_memory(error);
  }
  const Weaving weaving = {sim, piece, sheet, {knots, knots + columns}};
  row_read(&weaving, 0);
  for (int j = 0; j + 1 < rows; j++) {
    row_read(&weaving, j + 1);
    for (int i = 0; i + 1 < columns; i++) {
      triangle_clip(&weaving, (Site[3]){{i, j}, {i + 1, j}, {i + 1, j + 1}});
      triangle_clip(&weaving, (Site[3]){{i, j}, {i + 1, j + 1}, {i, j + 1}});
    }
  }
  free(knots);
  return true;
}

bool surface_capture(Surface *surface, const drape_sim *sim, Error *error) {
  const Grid *grid = &sim->system.grid;
  *surface = (Surface){.time = sim->system.clock.time,
                       .sheets = calloc(grid->piece_count, sizeof *surface->sheets)};
  if (!surface->sheets) {
    return error_memory(error);
  }
  surface->sheet_count = grid->piece_count;
  for (size_t p = 0; p < grid->piece_count; p++) {
    Sheet *sheet = &surface->sheets[p];
    sheet->name = sim->scene->cloths[p].name;
    sheet->thickness = grid->pieces[p].material.thickness;
    if (!sheet_weave(sheet, sim, &grid->pieces[p], error)) {
      surface_free(surface);
      return false;
    }
  }
  return true;
}

void surface_free(Surface *surface) {
  for (size_t s = 0; s < surface->sheet_count; s++) {
    free(surface->sheets[s].vertices);
    free(surface->sheets[s].triangles);
  }
  free(surface->sheets);
  *surface = (Surface){0};
}
