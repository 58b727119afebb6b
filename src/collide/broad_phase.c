/* BVHs are descended two at a time. Large pairs of branches become tasks as they are met, so that
 * all threads share the work wherever it lies. */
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
  bool layers, tasks;
} BroadSearch;

/* Two bodies, or one cloth twice. */
typedef struct {
  const BroadSearch *search;
  bool same;
  float share; /* that tangents must keep, if they are the same */
  float reach; /* m */
} BodyPair;

/* A part, as the descent carries it. */
typedef struct {
  BvhBounds fit;
  bool is_new;
  BvhRef part;
  uint32_t facet_count;
  Square square;
} BvhCursor;

float body_kept_share(const Body *body) {
  return body_gap_share(body) + 2 * SLACK_SHARE / NEAREST_FEATURES;
}

static inline void cursor_set(BvhCursor *cursor, const BodyPair *match, BvhRef part) {
  const BroadSearch *search = match->search;
  cursor->fit = bvh_bounds(search->trajectories, search->mesh, part);
  cursor->is_new = bvh_is_new(search->trajectories, part);
  cursor->part = part;
  cursor->facet_count = part & BVH_LEAF ? 1 : search->mesh->nodes.items[part].facet_count;
  cursor->square = *bvh_square(search->mesh, part);
}

/* Its children if it is to be split, and otherwise itself. Returns their number. */
static int cursor_split(const BodyPair *match, const BvhCursor *cursor, bool split,
                        BvhCursor parts[4]) {
  if (!split) {
    parts[0] = *cursor;
    return 1;
  }
  const BvhNode *node = &match->search->mesh->nodes.items[cursor->part];
  for (int k = 0; k < node->child_count; k++) {
    cursor_set(&parts[k], match, node->children[k]);
  }
  return node->child_count;
}

static bool is_flat(const BodyPair *match, const BvhCursor *a, const BvhCursor *b) {
  const TangentBounds both = tangents_join(&a->fit.tangents, &b->fit.tangents);
  return tangents_keep_apart(&both, match->share);
}

static void pair_add(const BodyPair *match, uint32_t first, uint32_t second) {
  const BroadSearch *search = match->search;
  const Facet *facets = search->mesh->facets.items;
  if (facets_may_meet(search->trajectories, &facets[first], &facets[second], match->reach)) {
    ThreadPairs *finds = &search->pairs->finds[search->tasks ? omp_get_thread_num() : 0];
    finds->out_of_memory |= !LIST_ADD(finds->pairs, (FacetPair){first, second});
  }
}

static inline bool cursors_may_meet(const BodyPair *match, const BvhCursor *a, const BvhCursor *b) {
  return (a->is_new || b->is_new) && boxes_overlap(&a->fit.bounds, &b->fit.bounds) &&
         !(match->same && squares_join(&a->square, &b->square) && is_flat(match, a, b));
}

static float cursor_size(const BvhCursor *cursor) {
  return point_largest(cursor->fit.bounds.from.high - cursor->fit.bounds.from.low);
}

/* A node waits while the other is much larger. */
static bool is_split(const BodyPair *match, const BvhCursor *cursor, const BvhCursor *other) {
  const bool squared =
      match->same && cursor->square.fill != SQUARE_NONE && other->square.fill != SQUARE_NONE;
  return !(cursor->part & BVH_LEAF) &&
         (other->part & BVH_LEAF || (squared ? cursor->square.level >= other->square.level
                                             : !(2 * cursor_size(cursor) < cursor_size(other))));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the BVHs
static void bvh_descend(const BodyPair *match, const BvhCursor *a, const BvhCursor *b) {
  const BroadSearch *search = match->search;
  if (a->part & b->part & BVH_LEAF) {
    pair_add(match, a->part & ~BVH_LEAF, b->part & ~BVH_LEAF);
    return;
  }
  BvhCursor firsts[4], seconds[4];
  const int first_count = cursor_split(match, a, is_split(match, a, b), firsts);
  const int second_count = cursor_split(match, b, is_split(match, b, a), seconds);
  for (int i = 0; i < first_count; i++) {
    for (int j = a->part == b->part ? i : 0; j < second_count; j++) {
      if (!cursors_may_meet(match, &firsts[i], &seconds[j])) {
        continue;
      }
      if (search->tasks && firsts[i].facet_count + seconds[j].facet_count > LEAST_TASK) {
        const BodyPair kept = *match;
        const BvhCursor first = firsts[i], second = seconds[j];
#pragma omp task firstprivate(kept, first, second)
        bvh_descend(&kept, &first, &second);
      } else {
        bvh_descend(match, &firsts[i], &seconds[j]);
      }
    }
  }
}

static void bodies_match(const BroadSearch *search, const Body *cloth, const Body *other) {
  const BodyPair match = {search, cloth == other, body_kept_share(cloth),
                          gap_reach(bodies_gap(cloth, other))};
  BvhCursor a, b;
  cursor_set(&a, &match, cloth->root);
  cursor_set(&b, &match, other->root);
  if (cursors_may_meet(&match, &a, &b)) {
    bvh_descend(&match, &a, &b);
  }
}

static void search_run(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const BroadSearch *search = (const BroadSearch *)job;
  const CollisionMesh *mesh = search->mesh;
  for (size_t cloth = mesh->first_cloth; cloth < mesh->bodies.count; cloth++) {
    for (size_t other = 0; other < mesh->bodies.count; other++) {
      if (other < mesh->first_cloth || (search->layers && other >= cloth)) {
        bodies_match(search, &mesh->bodies.items[cloth], &mesh->bodies.items[other]);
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
  for (const ThreadPairs *finds = pairs->finds; finds < pairs->finds + pairs->threads; finds++) {
    for (size_t p = 0; p < finds->pairs.count; p++) {
      starts[finds->pairs.items[p].first + 1]++;
    }
  }
  for (size_t facet = 0; facet < facet_count; facet++) {
    starts[facet + 1] += starts[facet];
  }
  if (!LIST_RESIZE(pairs->sorted, starts[facet_count])) {
    return false;
  }
  FacetPair *sorted = pairs->sorted.items;
  for (const ThreadPairs *finds = pairs->finds; finds < pairs->finds + pairs->threads; finds++) {
    for (size_t p = 0; p < finds->pairs.count; p++) {
      sorted[starts[finds->pairs.items[p].first]++] = finds->pairs.items[p];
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
      .finds = aligned_alloc(alignof(ThreadPairs), (size_t)threads * sizeof(ThreadPairs))};
  if (pairs->finds) {
    memset(pairs->finds, 0, (size_t)threads * sizeof(ThreadPairs));
    pairs->threads = threads;
  }
  return pairs->finds != NULL;
}

bool broad_phase_update(BroadPhase *pairs, const CollisionMesh *mesh,
                        const Trajectories *trajectories, const Team *team, bool layers) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    pairs->finds[thread].pairs.count = 0;
  }
  /* Pairs whose trajectories have not changed still hold. */
  const bool *changed = trajectories->new_facets.items;
  bool ok = true;
  for (size_t p = 0; ok && p < pairs->sorted.count; p++) {
    const FacetPair pair = pairs->sorted.items[p];
    ok = changed[pair.first] || changed[pair.second] || LIST_ADD(pairs->finds[0].pairs, pair);
  }
  team_run_tasks(
      team, &(BroadSearch){{search_run}, pairs, mesh, trajectories, layers, team->threads > 1}.job);
  for (int thread = 0; thread < pairs->threads; thread++) {
    ok &= !pairs->finds[thread].out_of_memory;
  }
  return ok && pairs_sort(pairs, mesh->facets.count);
}

void broad_phase_free(BroadPhase *pairs) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    free(pairs->finds[thread].pairs.items);
  }
  free(pairs->finds);
  free(pairs->sorted.items);
  free(pairs->starts.items);
}
