#include "collide/tracks.h"

#include <stdlib.h>

enum { BATCH = 4096 };     /* vertices for a thread at a time */
enum { LEAST_TASK = 512 }; /* facets */

/* In steps. Tracks are lengthened while fewer than a share of the vertices stray from them. */
static const float LEAST_HORIZON = 1.5F;
static const float MOST_HORIZON = 64;
static const float AIMED_STRAYS = 0.1F;
static const float HORIZON_GAIN = 1.25F;

typedef struct {
  Job job;
  const Tracks *tracks;
  const Skin *skin;
  size_t first_vertex; /* that is not settled */
  float start, end;    /* of the step, as shares of the tracks */
  bool all, tasks;
  atomic_size_t *strays;
} Tracking;

static bool facet_mark(const Tracking *tracking, uint32_t number) {
  const bool *vertices = tracking->tracks->new_vertices.items;
  const uint32_t *corners = tracking->skin->facets.items[number].corners;
  return tracking->tracks->new_facets.items[number] = vertices[corners[0]] | vertices[corners[1]] |
                                                      vertices[corners[2]] | vertices[corners[3]];
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
static void branch_refit(const Tracking *tracking, Part part) {
  const Tracks *tracks = tracking->tracks;
  const Branch *branch = &tracking->skin->branches.items[part];
  const bool splits = tracking->tasks && branch->facet_count > LEAST_TASK;
  for (int k = 0; k < branch->child_count; k++) {
    const Part child = branch->children[k];
    if (child & FACET_PART) {
      facet_mark(tracking, child & ~FACET_PART);
    } else if (splits) {
#pragma omp task
      branch_refit(tracking, child);
    } else {
      branch_refit(tracking, child);
    }
  }
  if (splits) {
#pragma omp taskwait
  }
  bool changed = false;
  for (int k = 0; k < branch->child_count; k++) {
    changed |= part_is_new(tracks, branch->children[k]);
  }
  tracks->new_branches.items[part] = changed;
  if (changed) {
    Fit fit = {{EMPTY_SPREAD, EMPTY_SPREAD}, NO_SLOPES};
    for (int k = 0; k < branch->child_count; k++) {
      const Fit child = part_fit(tracks, tracking->skin, branch->children[k]);
      fit = (Fit){bounds_join(&fit.bounds, &child.bounds), slopes_join(&fit.slopes, &child.slopes)};
    }
    tracks->fits.items[part] = fit;
  }
}

static void part_refit(const Tracking *tracking, Part part) {
  if (part & FACET_PART) {
    facet_mark(tracking, part & ~FACET_PART);
  } else {
    branch_refit(tracking, part);
  }
}

static void trees_refit(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Tracking *tracking = (const Tracking *)job;
  for (size_t body = tracking->tracks->settled; body < tracking->skin->bodies.count; body++) {
    part_refit(tracking, tracking->skin->bodies.items[body].root);
  }
}

/* A step begins where the last one ended, so only its end need be looked at. */
static void batch_follow(const Job *job, size_t item, int thread) {
  (void)thread;
  const Tracking tracking = *(const Tracking *)job;
  const Skin *skin = tracking.skin;
  Track *tracks = tracking.tracks->tracks.items;
  bool *changed = tracking.tracks->new_vertices.items;
  const IndexRange batch = batch_of(item, BATCH, skin->vertices.count - tracking.first_vertex);
  const float steps = 1 / (tracking.end - tracking.start);
  size_t strays = 0;
  for (size_t v = tracking.first_vertex + batch.begin; v < tracking.first_vertex + batch.end; v++) {
    const Passing at = skin->passings.items[v];
    const Point3 error =
        (at.base - tracks[v].from) + at.end - tracking.end * (tracks[v].to - tracks[v].from);
    const float slack = skin->vertices.items[v].slack;
    changed[v] = tracking.all || !(point_dot(error, error) <= slack * slack);
    if (changed[v]) {
      const Point3 whole = steps * (at.end - at.start), from = at.start - tracking.start * whole;
      tracks[v] = (Track){at.base + from, at.base + (from + whole)};
      strays++;
    }
  }
  atomic_fetch_add_explicit(tracking.strays, strays, memory_order_relaxed);
}

static bool tracks_begin(Tracks *tracks, const Skin *skin, Interval step) {
  const size_t vertices = skin->vertices.count, branches = skin->branches.count;
  if (tracks->laid) {
    const size_t cloth = vertices - skin->obstacle_size.vertices;
    tracks->horizon *=
        (float)tracks->strays < AIMED_STRAYS * (float)cloth ? HORIZON_GAIN : 1 / HORIZON_GAIN;
  }
  tracks->horizon = lesser(greater(tracks->horizon, LEAST_HORIZON), MOST_HORIZON);
  tracks->laid = step.duration > 0;
  tracks->begins = step.time;
  tracks->ends = step.time + tracks->horizon * step.duration;
  tracks->strays = 0;
  return LIST_RESIZE(tracks->tracks, vertices) && LIST_RESIZE(tracks->new_vertices, vertices) &&
         LIST_RESIZE(tracks->fits, branches) && LIST_RESIZE(tracks->new_branches, branches) &&
         LIST_RESIZE(tracks->new_facets, skin->facets.count);
}

/* Obstacles that have stopped, and been fitted so, are left alone from then on. */
static void obstacles_settle(Tracks *tracks, const Skin *skin) {
  for (; skin->bodies.items[tracks->settled].still; tracks->settled++) {
    const Body *body = &skin->bodies.items[tracks->settled];
    memset(tracks->new_vertices.items + body->first_vertex, 0, body->vertex_count * sizeof(bool));
    part_refit(&(Tracking){.tracks = tracks, .skin = skin}, body->root);
  }
}

Following tracks_follow(Tracks *tracks, const Skin *skin, const Team *team, Interval step) {
  const bool all = !tracks->laid || step.time + step.duration > tracks->ends;
  if (all && !tracks_begin(tracks, skin, step)) {
    return TRACKS_OUT_OF_MEMORY;
  }
  const double span = tracks->ends - tracks->begins;
  atomic_size_t strays = 0;
  Tracking tracking = {
      {batch_follow},
      tracks,
      skin,
      .first_vertex = skin->bodies.items[tracks->settled].first_vertex,
      .start = span > 0 ? (float)((step.time - tracks->begins) / span) : 0,
      .end = span > 0 ? (float)((step.time + step.duration - tracks->begins) / span) : 1,
      .all = all,
      .tasks = team->threads > 1,
      .strays = &strays};
  team_spread(team, batch_count(BATCH, skin->vertices.count - tracking.first_vertex),
              &tracking.job);
  if (strays == 0) {
    return TRACKS_HELD;
  }
  tracking.job.run = trees_refit;
  team_branch(team, &tracking.job);
  if (all) {
    obstacles_settle(tracks, skin);
  } else {
    tracks->strays += strays;
  }
  return TRACKS_CHANGED;
}

void tracks_refit(const Tracks *tracks, const Skin *skin, const Team *team) {
  const size_t first = skin->bodies.items[tracks->settled].first_vertex;
  memset(tracks->new_vertices.items + first, true, (skin->vertices.count - first) * sizeof(bool));
  team_branch(team, &(Tracking){{trees_refit}, tracks, skin, .tasks = team->threads > 1}.job);
}

void tracks_free(Tracks *tracks) {
  free(tracks->tracks.items);
  free(tracks->fits.items);
  free(tracks->new_vertices.items);
  free(tracks->new_facets.items);
  free(tracks->new_branches.items);
}
