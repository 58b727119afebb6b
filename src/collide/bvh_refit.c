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

static inline bool facet_mark(const RefitJob *refit, uint32_t number) {
  const bool *vertices = refit->trajectories->new_vertices.items;
  const uint32_t *corners = refit->mesh->facets.items[number].corners;
  return refit->trajectories->new_facets.items[number] =
             vertices[corners[0]] | vertices[corners[1]] | vertices[corners[2]] |
             vertices[corners[3]];
}

typedef struct {
  SweptBox box;
  TangentBounds tangents;
} BvhBounds;

/* Boxes overlap wherever two facets may come within reach of each other. */
static inline BvhBounds facet_bounds(const Trajectories *trajectories, const Facet *facet) {
  const Trajectory *all = trajectories->trajectories.items;
  const Trajectory a = all[facet->corners[0]], b = all[facet->corners[1]];
  const Trajectory c = all[facet->corners[2]], d = all[facet->corners[3]];
  const float margin = facet->slack + facet->reach + rounding_at(a.to);
  return (BvhBounds){
      {aabb_widen(aabb_join(aabb_of(a.from, b.from), aabb_of(c.from, d.from)), margin),
       aabb_widen(aabb_join(aabb_of(a.to, b.to), aabb_of(c.to, d.to)), margin)},
      tangents_between(a, b, c, d, facet)};
}

static inline BvhBounds node_bounds(const ChildBounds *children) {
  return (BvhBounds){
      {aabb4_join(&children->from), aabb4_join(&children->to)},
      {{aabb4_join(&children->tangents[WARP]), aabb4_join(&children->tangents[WEFT])}}};
}

static void children_fit(const RefitJob *refit, const BvhNode *node, ChildBounds *children) {
  const CollisionMesh *mesh = refit->mesh;
  BvhBounds fit[BVH_WIDTH];
  for (int k = 0; k < BVH_WIDTH; k++) {
    if (k >= node->child_count) {
      fit[k] = (BvhBounds){{EMPTY_AABB, EMPTY_AABB}, NO_TANGENTS};
      continue;
    }
    const BvhRef ref = children->refs[k] = node->children[k];
    children->squares[k] = *bvh_square(mesh, ref);
    fit[k] = ref & BVH_LEAF
                 ? facet_bounds(refit->trajectories, &mesh->facets.items[ref & ~BVH_LEAF])
                 : node_bounds(node_children(refit->trajectories, mesh, ref));
  }
  aabb4_set(&children->from, fit[0].box.from, fit[1].box.from, fit[2].box.from, fit[3].box.from);
  aabb4_set(&children->to, fit[0].box.to, fit[1].box.to, fit[2].box.to, fit[3].box.to);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    aabb4_set(&children->tangents[yarn], fit[0].tangents.along[yarn], fit[1].tangents.along[yarn],
              fit[2].tangents.along[yarn], fit[3].tangents.along[yarn]);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the BVH
static void bvh_refit(const RefitJob *refit, const BvhNode *node, ChildBounds *children) {
  const CollisionMesh *mesh = refit->mesh;
  const bool splits = refit->tasks && node->facet_count > LEAST_TASK;
  for (int k = 0; k < node->child_count; k++) {
    const BvhRef ref = node->children[k];
    if (ref & BVH_LEAF) {
      continue;
    }
    ChildBounds *below = node_children(refit->trajectories, mesh, ref);
    if (splits) {
#pragma omp task
      bvh_refit(refit, &mesh->nodes.items[ref], below);
    } else {
      bvh_refit(refit, &mesh->nodes.items[ref], below);
    }
  }
  if (splits) {
#pragma omp taskwait
  }
  unsigned changed = 0;
  for (int k = 0; k < node->child_count; k++) {
    const BvhRef ref = node->children[k];
    const bool is_new = ref & BVH_LEAF
                            ? facet_mark(refit, ref & ~BVH_LEAF)
                            : node_children(refit->trajectories, mesh, ref)->changed != 0;
    changed |= (unsigned)is_new << k;
  }
  children->changed = changed;
  if (changed) {
    children_fit(refit, node, children);
  }
}

static void body_refit(const RefitJob *refit, size_t body) {
  const BvhNode above = {.children = {refit->mesh->bodies.items[body].root}, .child_count = 1};
  bvh_refit(refit, &above, &refit->trajectories->bounds.items[body]);
}

static void bodies_refit(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const RefitJob *refit = (const RefitJob *)job;
  for (size_t body = refit->trajectories->first_moving; body < refit->mesh->bodies.count; body++) {
    body_refit(refit, body);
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
  const size_t vertices = mesh->vertices.count;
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
  const CollisionMeshSize kept = mesh->obstacle_size;
  return LIST_RENEW(trajectories->trajectories, kept.vertices, vertices) &&
         LIST_RENEW(trajectories->new_vertices, kept.vertices, vertices) &&
         LIST_RENEW(trajectories->bounds, mesh->bodies.count + kept.nodes,
                    mesh->bodies.count + mesh->nodes.count) &&
         LIST_RENEW(trajectories->new_facets, kept.facets, mesh->facets.count);
}

/* Obstacles that have stopped, and been fitted so, are left alone from then on. */
static void obstacles_settle(Trajectories *trajectories, const CollisionMesh *mesh) {
  for (; mesh->bodies.items[trajectories->first_moving].still; trajectories->first_moving++) {
    const Body *body = &mesh->bodies.items[trajectories->first_moving];
    memset(trajectories->new_vertices.items + body->first_vertex, 0,
           body->vertex_count * sizeof(bool));
    body_refit(&(RefitJob){.trajectories = trajectories, .mesh = mesh}, trajectories->first_moving);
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
  free(trajectories->bounds.items);
  free(trajectories->new_vertices.items);
  free(trajectories->new_facets.items);
}
