#include "collide/bvh_refit.h"

#include <stdlib.h>

enum { BATCH = 4096 };     /* vertices for a thread at a time */
enum { LEAST_TASK = 512 }; /* facets */

/* In steps. The horizon grows while under AIMED_DEVIATED of the vertices leave their paths. */
static const float LEAST_HORIZON = 1.5F;
static const float MOST_HORIZON = 64;
static const float AIMED_DEVIATED = 0.1F;
static const float HORIZON_GAIN = 1.25F;

typedef struct {
  Job job;
  Trajectories *trajectories;
  const CollisionMesh *mesh;
  size_t first_vertex; /* after those of the obstacles that are at rest */
  float start, end;    /* of the step, as shares of the trajectories */
  bool all, tasks;
  atomic_size_t *deviated;
} RefitJob;

static bool facet_mark(const RefitJob *refit, uint32_t number) {
  const bool *vertices = refit->trajectories->new_vertices.items;
  const uint32_t *corners = refit->mesh->facets.items[number].corners;
  return refit->trajectories->new_facets.items[number] =
             vertices[corners[0]] | vertices[corners[1]] | vertices[corners[2]] |
             vertices[corners[3]];
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the BVH
static void bvh_refit(const RefitJob *refit, BvhRef ref) {
  if (ref & BVH_LEAF) {
    facet_mark(refit, ref & ~BVH_LEAF);
    return;
  }
  Trajectories *trajectories = refit->trajectories;
  const BvhNode *node = &refit->mesh->nodes.items[ref];
  const bool splits = refit->tasks && node->facet_count > LEAST_TASK;
  for (int k = 0; k < node->child_count; k++) {
    const BvhRef child = node->children[k];
    if (child & BVH_LEAF) {
      facet_mark(refit, child & ~BVH_LEAF);
    } else if (splits) {
#pragma omp task
      bvh_refit(refit, child);
    } else {
      bvh_refit(refit, child);
    }
  }
  if (splits) {
#pragma omp taskwait
  }
  bool changed = false;
  for (int k = 0; k < node->child_count; k++) {
    changed |= bvh_is_new(trajectories, node->children[k]);
  }
  trajectories->new_nodes.items[ref] = changed;
  if (changed) {
    BvhBounds fitted = {{EMPTY_AABB, EMPTY_AABB}, NO_TANGENTS};
    for (int k = 0; k < node->child_count; k++) {
      const BvhBounds child = bvh_bounds(trajectories, refit->mesh, node->children[k]);
      fitted = (BvhBounds){boxes_join(&fitted.bounds, &child.bounds),
                           tangents_join(&fitted.tangents, &child.tangents)};
    }
    trajectories->node_bounds.items[ref] = fitted;
  }
}

static void bodies_refit(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const RefitJob *refit = (const RefitJob *)job;
  for (size_t body = refit->trajectories->first_moving; body < refit->mesh->bodies.count; body++) {
    bvh_refit(refit, refit->mesh->bodies.items[body].root);
  }
}

/* A step begins where the last one ended, so only its end need be looked at. */
static void batch_follow(const Job *job, size_t item, int thread) {
  (void)thread;
  const RefitJob refit = *(const RefitJob *)job;
  const CollisionMesh *mesh = refit.mesh;
  Trajectory *trajectories = refit.trajectories->trajectories.items;
  bool *changed = refit.trajectories->new_vertices.items;
  const IndexRange batch = batch_of(item, BATCH, mesh->vertices.count - refit.first_vertex);
  const float steps = 1 / (refit.end - refit.start);
  size_t deviated = 0;
  for (size_t v = refit.first_vertex + batch.begin; v < refit.first_vertex + batch.end; v++) {
    const VertexPath at = mesh->vertex_paths.items[v];
    const Point3 error = (at.base - trajectories[v].from) + at.end -
                         refit.end * (trajectories[v].to - trajectories[v].from);
    const float slack = mesh->vertices.items[v].slack;
    changed[v] = refit.all || !(point_dot(error, error) <= slack * slack);
    if (changed[v]) {
      const Point3 whole = steps * (at.end - at.start), from = at.start - refit.start * whole;
      trajectories[v] = (Trajectory){at.base + from, at.base + (from + whole)};
      deviated++;
    }
  }
  atomic_fetch_add_explicit(refit.deviated, deviated, memory_order_relaxed);
}

static bool trajectories_begin(Trajectories *trajectories, const CollisionMesh *mesh,
                               Interval step) {
  const size_t vertices = mesh->vertices.count, nodes = mesh->nodes.count;
  if (trajectories->valid) {
    const size_t cloth = vertices - mesh->obstacle_size.vertices;
    trajectories->horizon *= (float)trajectories->deviated < AIMED_DEVIATED * (float)cloth
                                 ? HORIZON_GAIN
                                 : 1 / HORIZON_GAIN;
  }
  trajectories->horizon = lesser(greater(trajectories->horizon, LEAST_HORIZON), MOST_HORIZON);
  trajectories->valid = step.duration > 0;
  trajectories->begins = step.time;
  trajectories->ends = step.time + trajectories->horizon * step.duration;
  trajectories->deviated = 0;
  return LIST_RESIZE(trajectories->trajectories, vertices) &&
         LIST_RESIZE(trajectories->new_vertices, vertices) &&
         LIST_RESIZE(trajectories->node_bounds, nodes) &&
         LIST_RESIZE(trajectories->new_nodes, nodes) &&
         LIST_RESIZE(trajectories->new_facets, mesh->facets.count);
}

/* Obstacles that have stopped, and been fitted so, are left alone from then on. */
static void obstacles_settle(Trajectories *trajectories, const CollisionMesh *mesh) {
  for (; mesh->bodies.items[trajectories->first_moving].still; trajectories->first_moving++) {
    const Body *body = &mesh->bodies.items[trajectories->first_moving];
    memset(trajectories->new_vertices.items + body->first_vertex, 0,
           body->vertex_count * sizeof(bool));
    bvh_refit(&(RefitJob){.trajectories = trajectories, .mesh = mesh}, body->root);
  }
}

bool trajectories_follow(Trajectories *trajectories, const CollisionMesh *mesh, const Team *team,
                         Interval step, bool *changed) {
  const bool all = !trajectories->valid || step.time + step.duration > trajectories->ends;
  if (all && !trajectories_begin(trajectories, mesh, step)) {
    return false;
  }
  const double length = trajectories->ends - trajectories->begins;
  atomic_size_t deviated = 0;
  RefitJob refit = {
      {batch_follow},
      trajectories,
      mesh,
      .first_vertex = mesh->bodies.items[trajectories->first_moving].first_vertex,
      .start = length > 0 ? (float)((step.time - trajectories->begins) / length) : 0,
      .end = length > 0 ? (float)((step.time + step.duration - trajectories->begins) / length) : 1,
      .all = all,
      .tasks = team->threads > 1,
      .deviated = &deviated};
  team_parallel_for(team, batch_count(BATCH, mesh->vertices.count - refit.first_vertex),
                    &refit.job);
  *changed = deviated > 0;
  if (!*changed) {
    return true;
  }
  refit.job.run = bodies_refit;
  team_run_tasks(team, &refit.job);
  if (all) {
    obstacles_settle(trajectories, mesh);
  } else {
    trajectories->deviated += deviated;
  }
  return true;
}

void trajectories_refit(Trajectories *trajectories, const CollisionMesh *mesh, const Team *team) {
  const size_t first = mesh->bodies.items[trajectories->first_moving].first_vertex;
  memset(trajectories->new_vertices.items + first, true,
         (mesh->vertices.count - first) * sizeof(bool));
  team_run_tasks(team,
                 &(RefitJob){{bodies_refit}, trajectories, mesh, .tasks = team->threads > 1}.job);
}

void trajectories_free(Trajectories *trajectories) {
  free(trajectories->trajectories.items);
  free(trajectories->node_bounds.items);
  free(trajectories->new_vertices.items);
  free(trajectories->new_facets.items);
  free(trajectories->new_nodes.items);
}
