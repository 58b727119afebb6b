#include "collide/places.h"

enum { BATCH = 2048 }; /* vertices for a thread at a time */

typedef struct {
  Job job;
  const Skin *skin;
  const Body *body;
  const Block *blocks;
  Point3 shift;
} Placing;

static IndexRange vertices_of(const Body *body, size_t item) {
  const IndexRange batch = batch_of(item, BATCH, body->vertex_count);
  return (IndexRange){body->first_vertex + batch.begin, body->first_vertex + batch.end};
}

static inline Passing particle_passing(const Block *blocks, const Share *share) {
  const Work *work = &blocks[share->block].work;
  return (Passing){point_at(work->base, share->slot), point_at(work->start, share->slot),
                   point_at(work->offset, share->slot)};
}

static void cloth_place(const Job *job, size_t item, int thread) {
  (void)thread;
  const Placing *placing = (const Placing *)job;
  const Skin *skin = placing->skin;
  const IndexRange batch = vertices_of(placing->body, item);
  for (size_t v = batch.begin; v < batch.end; v++) {
    const Share *shares = &skin->shares.items[skin->vertices.items[v].first_share];
    const Passing first = particle_passing(placing->blocks, shares);
    Passing sum = {first.base, first.start, first.end + placing->shift};
    for (uint32_t k = 1; k < skin->vertices.items[v].share_count; k++) {
      const Passing next = particle_passing(placing->blocks, &shares[k]);
      sum.start += shares[k].weight * ((next.base - first.base) + (next.start - first.start));
      sum.end += shares[k].weight * ((next.base - first.base) + (next.end - first.end));
    }
    skin->passings.items[v] = sum;
  }
}

void skin_place_cloth(const Skin *skin, const Grid *grid, const Vec3 *shifts) {
  for (size_t p = 0; p < grid->piece_count; p++) {
    const Body *body = &skin->bodies.items[skin->first_cloth + p];
    const Placing placing = {
        {cloth_place}, skin, body, grid->blocks, shifts ? point_from(shifts[p]) : (Point3){0}};
    team_spread(grid->team, batch_count(BATCH, body->vertex_count), &placing.job);
  }
}

static void obstacle_place(const Job *job, size_t item, int thread) {
  (void)thread;
  const Placing *placing = (const Placing *)job;
  const Passage *passage = placing->body->passage;
  const ObstacleMesh *shell = &passage->obstacle->shell;
  const IndexRange batch = vertices_of(placing->body, item);
  for (size_t v = batch.begin; v < batch.end; v++) {
    const size_t point = v - placing->body->first_vertex;
    const Vec3 start =
        pose_to_world(&passage->from, obstacle_mesh_point(shell, point, passage->begins));
    const Vec3 end = pose_to_world(&passage->to, obstacle_mesh_point(shell, point, passage->ends));
    const Point3 base = point_from(end);
    placing->skin->passings.items[v] = (Passing){base, point_from(vec_sub(start, point_vec(base))),
                                                 point_from(vec_sub(end, point_vec(base)))};
  }
}

void skin_place_obstacles(const Skin *skin, const Team *team) {
  for (Body *body = skin->bodies.items; body < skin->bodies.items + skin->first_cloth; body++) {
    if (body->still) {
      continue;
    }
    const Passage *passage = body->passage;
    const Rotation *from = &passage->from.rotation;
    const Rotation back = {rotation_undo(from, (Vec3){1, 0, 0}),
                           rotation_undo(from, (Vec3){0, 1, 0}),
                           rotation_undo(from, (Vec3){0, 0, 1})};
    body->turn = rotation_compose(&passage->to.rotation, &back);
    body->turning = passage->begins < motion_end(&passage->obstacle->motion);
    body->still = !passage->moving;
    team_spread(team, batch_count(BATCH, body->vertex_count),
                &(Placing){.job = {obstacle_place}, skin, body}.job);
  }
}
