/* Simultaneous traversal of two BVHs, with curvature culling where a cloth meets itself. Large
 * pairs of subtrees become OpenMP tasks, so that all threads share the work wherever it lies. */
#include "collide/broad_phase.h"

#include <omp.h>
#include <stdlib.h>

#include "collide/separating_axis.h"

enum { LEAST_TASK = 256 }; /* facets in the two parts */

typedef struct {
  Job job;
  BroadPhase *pairs;
  const CollisionMesh *mesh;
  const Trajectories *trajectories;
  bool self_collision, tasks;
} BroadSearch;

/* Two bodies, or one cloth twice. */
typedef struct {
  const BroadSearch *search;
  bool same;
  float share; /* for tangents_keep_apart, if they are the same */
  float reach; /* m */
} BodyPair;

/* A node or a leaf, with what the traversal needs of it. */
typedef struct {
  BvhBounds fit;
  bool is_new;
  BvhRef ref;
  uint32_t facet_count;
  Square square;
} BvhCursor;

float body_kept_share(const Body *body) {
  return body_gap_share(body) + 2 * SLACK_SHARE / NEAREST_FEATURES;
}

static inline void cursor_set(BvhCursor *cursor, const BodyPair *bodies, BvhRef ref) {
  const BroadSearch *search = bodies->search;
  cursor->fit = bvh_bounds(search->trajectories, search->mesh, ref);
  cursor->is_new = bvh_is_new(search->trajectories, ref);
  cursor->ref = ref;
  cursor->facet_count = ref & BVH_LEAF ? 1 : search->mesh->nodes.items[ref].facet_count;
  cursor->square = *bvh_square(search->mesh, ref);
}

/* Its children if it is to be split, and otherwise itself. Returns their number. */
static int cursor_split(const BodyPair *bodies, const BvhCursor *cursor, bool split,
                        BvhCursor parts[4]) {
  if (!split) {
    parts[0] = *cursor;
    return 1;
  }
  const BvhNode *node = &bodies->search->mesh->nodes.items[cursor->ref];
  for (int k = 0; k < node->child_count; k++) {
    cursor_set(&parts[k], bodies, node->children[k]);
  }
  return node->child_count;
}

static bool is_flat(const BodyPair *bodies, const BvhCursor *a, const BvhCursor *b) {
  const TangentBounds both = tangents_join(&a->fit.tangents, &b->fit.tangents);
  return tangents_keep_apart(&both, bodies->share);
}

static void pair_add(const BodyPair *bodies, uint32_t first, uint32_t second) {
  const BroadSearch *search = bodies->search;
  const Facet *facets = search->mesh->facets.items;
  if (facets_may_collide(search->trajectories, &facets[first], &facets[second], bodies->reach)) {
    ThreadPairs *own = &search->pairs->by_thread[search->tasks ? omp_get_thread_num() : 0];
    own->out_of_memory |= !LIST_ADD(own->pairs, (FacetPair){first, second});
  }
}

static inline bool cursors_overlap(const BodyPair *bodies, const BvhCursor *a, const BvhCursor *b) {
  return (a->is_new || b->is_new) && boxes_overlap(&a->fit.bounds, &b->fit.bounds) &&
         !(bodies->same && squares_join(&a->square, &b->square) && is_flat(bodies, a, b));
}

static float cursor_size(const BvhCursor *cursor) {
  return point_largest(cursor->fit.bounds.from.high - cursor->fit.bounds.from.low);
}

/* A node is not split while the other is much larger. */
static bool is_split(const BodyPair *bodies, const BvhCursor *cursor, const BvhCursor *other) {
  const bool squared =
      bodies->same && cursor->square.fill != SQUARE_NONE && other->square.fill != SQUARE_NONE;
  return !(cursor->ref & BVH_LEAF) &&
         (other->ref & BVH_LEAF || (squared ? cursor->square.level >= other->square.level
                                            : !(2 * cursor_size(cursor) < cursor_size(other))));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the BVHs
static void bvh_descend(const BodyPair *bodies, const BvhCursor *a, const BvhCursor *b) {
  const BroadSearch *search = bodies->search;
  if (a->ref & b->ref & BVH_LEAF) {
    pair_add(bodies, a->ref & ~BVH_LEAF, b->ref & ~BVH_LEAF);
    return;
  }
  BvhCursor firsts[4], seconds[4];
  const int first_count = cursor_split(bodies, a, is_split(bodies, a, b), firsts);
  const int second_count = cursor_split(bodies, b, is_split(bodies, b, a), seconds);
  for (int i = 0; i < first_count; i++) {
    for (int j = a->ref == b->ref ? i : 0; j < second_count; j++) {
      if (!cursors_overlap(bodies, &firsts[i], &seconds[j])) {
        continue;
      }
      if (search->tasks && firsts[i].facet_count + seconds[j].facet_count > LEAST_TASK) {
        const BodyPair kept = *bodies;
        const BvhCursor first = firsts[i], second = seconds[j];
#pragma omp task firstprivate(kept, first, second)
        bvh_descend(&kept, &first, &second);
      } else {
        bvh_descend(bodies, &firsts[i], &seconds[j]);
      }
    }
  }
}

static void bodies_search(const BroadSearch *search, const Body *cloth, const Body *other) {
  const BodyPair bodies = {search, cloth == other, body_kept_share(cloth),
                           gap_reach(bodies_gap(cloth, other))};
  BvhCursor a, b;
  cursor_set(&a, &bodies, cloth->root);
  cursor_set(&b, &bodies, other->root);
  if (cursors_overlap(&bodies, &a, &b)) {
    bvh_descend(&bodies, &a, &b);
  }
}

static void search_run(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const BroadSearch *search = (const BroadSearch *)job;
  const CollisionMesh *mesh = search->mesh;
  for (size_t cloth = mesh->first_cloth; cloth < mesh->bodies.count; cloth++) {
    for (size_t other = 0; other < mesh->bodies.count; other++) {
      if (other < mesh->first_cloth || (search->self_collision && other >= cloth)) {
        bodies_search(search, &mesh->bodies.items[cloth], &mesh->bodies.items[other]);
      }
    }
  }
}

/* A counting sort by the first facet, with each pair inserted in order of the second. */
static bool pairs_sort(BroadPhase *pairs, size_t facet_count) {
  if (!LIST_RESIZE(pairs->starts, facet_count + 1)) {
    return false;
  }
  uint32_t *starts = pairs->starts.items;
  memset(starts, 0, (facet_count + 1) * sizeof *starts);
  for (const ThreadPairs *own = pairs->by_thread; own < pairs->by_thread + pairs->threads; own++) {
    for (size_t p = 0; p < own->pairs.count; p++) {
      starts[own->pairs.items[p].first + 1]++;
    }
  }
  for (size_t facet = 0; facet < facet_count; facet++) {
    starts[facet + 1] += starts[facet];
  }
  if (!LIST_RESIZE(pairs->sorted, starts[facet_count])) {
    return false;
  }
  FacetPair *sorted = pairs->sorted.items;
  for (const ThreadPairs *own = pairs->by_thread; own < pairs->by_thread + pairs->threads; own++) {
    for (size_t p = 0; p < own->pairs.count; p++) {
      sorted[starts[own->pairs.items[p].first]++] = own->pairs.items[p];
    }
  }
  for (size_t p = 1; p < pairs->sorted.count; p++) {
    const FacetPair pair = sorted[p];
    size_t place = p;
    for (; place > 0 && sorted[place - 1].first == pair.first &&
           sorted[place - 1].second > pair.second;
         place--) {
      sorted[place] = sorted[place - 1];
    }
    sorted[place] = pair;
  }
  return true;
}

bool broad_phase_init(BroadPhase *pairs, int threads) {
  *pairs = (BroadPhase){
      .by_thread = aligned_alloc(alignof(ThreadPairs), (size_t)threads * sizeof(ThreadPairs))};
  if (pairs->by_thread) {
    memset(pairs->by_thread, 0, (size_t)threads * sizeof(ThreadPairs));
    pairs->threads = threads;
  }
  return pairs->by_thread != NULL;
}

bool broad_phase_update(BroadPhase *pairs, const CollisionMesh *mesh,
                        const Trajectories *trajectories, const Team *team, bool self_collision) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    pairs->by_thread[thread].pairs.count = 0;
  }
  /* Pairs whose trajectories have not changed still hold. */
  const bool *changed = trajectories->new_facets.items;
  bool ok = true;
  for (size_t p = 0; ok && p < pairs->sorted.count; p++) {
    const FacetPair pair = pairs->sorted.items[p];
    ok = changed[pair.first] || changed[pair.second] || LIST_ADD(pairs->by_thread[0].pairs, pair);
  }
  const bool tasks = team->threads > 1;
  team_run_tasks(
      team, &(BroadSearch){{search_run}, pairs, mesh, trajectories, self_collision, tasks}.job);
  for (int thread = 0; thread < pairs->threads; thread++) {
    ok &= !pairs->by_thread[thread].out_of_memory;
  }
  return ok && pairs_sort(pairs, mesh->facets.count);
}

void broad_phase_free(BroadPhase *pairs) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    free(pairs->by_thread[thread].pairs.items);
  }
  free(pairs->by_thread);
  free(pairs->sorted.items);
  free(pairs->starts.items);
}
