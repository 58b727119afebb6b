/* The vertices of a cloth's cells. Each belongs to the first facet that has it. Batches of facets
 * count theirs, write them, and then look up those of their other corners, each in parallel. */
#include <stdlib.h>

#include "collide/mesh_builder.h"

enum { BATCH = 256 }; /* facets for a thread at a time */

size_t site_particles(const Level *level, Site cell, Site site,
                      WeightedParticle particles[MAX_STENCIL_ENTRIES]) {
  const int size = 1 << level->number;
  const Site own = {site.i >> level->number, site.j >> level->number};
  const Block *block = exchange_owner(level, own);
  if (site.i % size == 0 && site.j % size == 0 &&
      block->weights.particle[block_slot(block, own)] > 0) {
    particles[0] = (WeightedParticle){block->number, block_slot(block, own), 1};
    return 1;
  }
  Stencil stencil;
  stencil_in_cell(&stencil, level, cell, (double)site.i / size - cell.i,
                  (double)site.j / size - cell.j);
  for (int k = 0; k < stencil.count; k++) {
    const StencilEntry *entry = &stencil.entries[k];
    particles[k] = (WeightedParticle){entry->block->number, entry->slot, (float)entry->weight};
  }
  return (size_t)stencil.count;
}

/* The next numbers. */
typedef struct {
  uint32_t vertex, particle;
} VertexCursor;

typedef struct {
  Job job;
  const MeshBuilder *builder;
  size_t first;          /* facet */
  VertexCursor *cursors; /* by batch: first its size, and then where it begins */
} VertexJob;

static IndexRange facets_of(const VertexJob *job, size_t item) {
  const IndexRange batch = batch_of(item, BATCH, job->builder->mesh->facets.count - job->first);
  return (IndexRange){job->first + batch.begin, job->first + batch.end};
}

static size_t corner_particles(const Piece *piece, const Square *square, int corner,
                               WeightedParticle *particles) {
  const Site cell = {square->first.i >> square->level, square->first.j >> square->level};
  return site_particles(&piece->levels[square->level], cell,
                        square_corner(&piece->outline, square, corner), particles);
}

static void batch_count_own(const Job *job, size_t item, int thread) {
  (void)thread;
  const VertexJob *own = (const VertexJob *)job;
  const IndexRange batch = facets_of(own, item);
  VertexCursor size = {0};
  for (size_t number = batch.begin; number < batch.end; number++) {
    Facet *facet = &own->builder->mesh->facets.items[number];
    for (int corner = 0; corner < CORNERS; corner++) {
      if (own->builder->numbers[facet->corners[corner]] == corner_claim(number, corner)) {
        WeightedParticle particles[MAX_STENCIL_ENTRIES];
        facet->features |= 1U << corner;
        size.vertex++;
        size.particle +=
            (uint32_t)corner_particles(own->builder->piece, &facet->square, corner, particles);
      }
    }
  }
  own->cursors[item] = size;
}

static void batch_write(const Job *job, size_t item, int thread) {
  (void)thread;
  const VertexJob *own = (const VertexJob *)job;
  const Piece *piece = own->builder->piece;
  CollisionMesh *mesh = own->builder->mesh;
  const IndexRange batch = facets_of(own, item);
  VertexCursor next = own->cursors[item];
  for (size_t number = batch.begin; number < batch.end; number++) {
    const Facet *facet = &mesh->facets.items[number];
    for (int corner = 0; corner < CORNERS; corner++) {
      if (facet->features >> corner & 1) {
        const uint32_t count = (uint32_t)corner_particles(piece, &facet->square, corner,
                                                          mesh->particles.items + next.particle);
        mesh->vertices.items[next.vertex] =
            (CollisionVertex){next.particle, count,
                              square_corner(&piece->outline, &facet->square, corner), facet->slack};
        own->builder->numbers[facet->corners[corner]] = ++next.vertex;
        next.particle += count;
      }
    }
  }
}

/* A vertex has the slack of its finest facet. */
// NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes
static void slack_lower(float *slack, float most) {
  float seen;
  __atomic_load(slack, &seen, __ATOMIC_RELAXED);
  while (seen > most && !__atomic_compare_exchange(slack, &seen, &most, true, __ATOMIC_RELAXED,
                                                   __ATOMIC_RELAXED)) {
  }
}

static void batch_look_up(const Job *job, size_t item, int thread) {
  (void)thread;
  const VertexJob *own = (const VertexJob *)job;
  CollisionMesh *mesh = own->builder->mesh;
  const IndexRange batch = facets_of(own, item);
  for (size_t number = batch.begin; number < batch.end; number++) {
    Facet *facet = &mesh->facets.items[number];
    for (int corner = 0; corner < CORNERS; corner++) {
      facet->corners[corner] = own->builder->numbers[facet->corners[corner]] - 1;
      slack_lower(&mesh->vertices.items[facet->corners[corner]].slack, facet->slack);
    }
  }
}

bool vertices_add(const MeshBuilder *builder, size_t first) {
  CollisionMesh *mesh = builder->mesh;
  const Team *team = builder->welds->grid->team;
  const size_t batches = batch_count(BATCH, mesh->facets.count - first);
  VertexJob job = {{batch_count_own}, builder, first, calloc(batches + 1, sizeof(VertexCursor))};
  if (!job.cursors) {
    return false;
  }
  team_parallel_for(team, batches, &job.job);
  VertexCursor next = {(uint32_t)mesh->vertices.count, (uint32_t)mesh->particles.count};
  for (size_t b = 0; b < batches; b++) {
    const VertexCursor size = job.cursors[b];
    job.cursors[b] = next;
    next = (VertexCursor){next.vertex + size.vertex, next.particle + size.particle};
  }
  const bool ok = LIST_RENEW(mesh->vertices, mesh->vertices.count, next.vertex) &&
                  LIST_RENEW(mesh->particles, mesh->particles.count, next.particle);
  if (ok) {
    job.job.run = batch_write;
    team_parallel_for(team, batches, &job.job);
    job.job.run = batch_look_up;
    team_parallel_for(team, batches, &job.job);
  }
  free(job.cursors);
  return ok;
}
