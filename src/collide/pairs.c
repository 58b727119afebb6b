/* Trees are descended two at a time. Large pairs of branches become tasks as they are met, so that
 * all threads share the work wherever it lies. */
#include "collide/pairs.h"

#include <omp.h>
#include <stdlib.h>

#include "collide/separation.h"

enum { LEAST_TASK = 256 }; /* facets in the two parts */

typedef struct {
  Job job;
  const Pairs *pairs;
  const Skin *skin;
  const Tracks *tracks;
  bool layers, tasks;
} Search;

/* Two bodies, or one cloth twice. */
typedef struct {
  const Search *search;
  bool same;
  float share; /* that slopes must keep, if they are the same */
  float reach; /* m */
} Match;

/* A part, as the descent carries it. */
typedef struct {
  Fit fit;
  bool is_new;
  Part part;
  uint32_t facet_count;
  Square square;
} View;

float body_kept_share(const Body *body) {
  return body_gap_share(body) + 2 * SLACK_SHARE / NEAREST_FEATURES;
}

static inline void view_set(View *view, const Match *match, Part part) {
  const Search *search = match->search;
  view->fit = part_fit(search->tracks, search->skin, part);
  view->is_new = part_is_new(search->tracks, part);
  view->part = part;
  view->facet_count = part & FACET_PART ? 1 : search->skin->branches.items[part].facet_count;
  view->square = *part_square(search->skin, part);
}

/* Its children if it is to be split, and otherwise itself. Returns their number. */
static int view_split(const Match *match, const View *view, bool split, View parts[4]) {
  if (!split) {
    parts[0] = *view;
    return 1;
  }
  const Branch *branch = &match->search->skin->branches.items[view->part];
  for (int k = 0; k < branch->child_count; k++) {
    view_set(&parts[k], match, branch->children[k]);
  }
  return branch->child_count;
}

static bool is_flat(const Match *match, const View *a, const View *b) {
  const Slopes both = slopes_join(&a->fit.slopes, &b->fit.slopes);
  return slopes_keep_apart(&both, match->share);
}

static void pair_add(const Match *match, uint32_t first, uint32_t second) {
  const Search *search = match->search;
  const Facet *facets = search->skin->facets.items;
  if (facets_may_meet(search->tracks, &facets[first], &facets[second], match->reach)) {
    Finds *finds = &search->pairs->finds[search->tasks ? omp_get_thread_num() : 0];
    finds->out_of_memory |= !LIST_ADD(finds->pairs, (Pair){first, second});
  }
}

static inline bool views_may_meet(const Match *match, const View *a, const View *b) {
  return (a->is_new || b->is_new) && bounds_meet(&a->fit.bounds, &b->fit.bounds) &&
         !(match->same && squares_join(&a->square, &b->square) && is_flat(match, a, b));
}

static float view_size(const View *view) {
  return point_largest(view->fit.bounds.from.high - view->fit.bounds.from.low);
}

/* A branch waits while the other is much larger. */
static bool is_split(const Match *match, const View *view, const View *other) {
  const bool squared =
      match->same && view->square.fill != SQUARE_NONE && other->square.fill != SQUARE_NONE;
  return !(view->part & FACET_PART) &&
         (other->part & FACET_PART || (squared ? view->square.level >= other->square.level
                                               : !(2 * view_size(view) < view_size(other))));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the trees
static void views_descend(const Match *match, const View *a, const View *b) {
  const Search *search = match->search;
  if (a->part & b->part & FACET_PART) {
    pair_add(match, a->part & ~FACET_PART, b->part & ~FACET_PART);
    return;
  }
  View firsts[4], seconds[4];
  const int first_count = view_split(match, a, is_split(match, a, b), firsts);
  const int second_count = view_split(match, b, is_split(match, b, a), seconds);
  for (int i = 0; i < first_count; i++) {
    for (int j = a->part == b->part ? i : 0; j < second_count; j++) {
      if (!views_may_meet(match, &firsts[i], &seconds[j])) {
        continue;
      }
      if (search->tasks && firsts[i].facet_count + seconds[j].facet_count > LEAST_TASK) {
        const Match kept = *match;
        const View first = firsts[i], second = seconds[j];
#pragma omp task firstprivate(kept, first, second)
        views_descend(&kept, &first, &second);
      } else {
        views_descend(match, &firsts[i], &seconds[j]);
      }
    }
  }
}

static void bodies_match(const Search *search, const Body *cloth, const Body *other) {
  const Match match = {search, cloth == other, body_kept_share(cloth),
                       gap_reach(bodies_gap(cloth, other))};
  View a, b;
  view_set(&a, &match, cloth->root);
  view_set(&b, &match, other->root);
  if (views_may_meet(&match, &a, &b)) {
    views_descend(&match, &a, &b);
  }
}

static void search_run(const Job *job, size_t item, int thread) {
  (void)item, (void)thread;
  const Search *search = (const Search *)job;
  const Skin *skin = search->skin;
  for (size_t cloth = skin->first_cloth; cloth < skin->bodies.count; cloth++) {
    for (size_t other = 0; other < skin->bodies.count; other++) {
      if (other < skin->first_cloth || (search->layers && other >= cloth)) {
        bodies_match(search, &skin->bodies.items[cloth], &skin->bodies.items[other]);
      }
    }
  }
}

/* A counting sort by the first facet, with each pair inserted in order of the second. */
static bool pairs_sort(Pairs *pairs, size_t facet_count) {
  if (!LIST_RESIZE(pairs->starts, facet_count + 1)) {
    return false;
  }
  uint32_t *starts = pairs->starts.items;
  memset(starts, 0, (facet_count + 1) * sizeof *starts);
  for (const Finds *finds = pairs->finds; finds < pairs->finds + pairs->threads; finds++) {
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
  Pair *sorted = pairs->sorted.items;
  for (const Finds *finds = pairs->finds; finds < pairs->finds + pairs->threads; finds++) {
    for (size_t p = 0; p < finds->pairs.count; p++) {
      sorted[starts[finds->pairs.items[p].first]++] = finds->pairs.items[p];
    }
  }
  for (size_t p = 1; p < pairs->sorted.count; p++) {
    const Pair pair = sorted[p];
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

bool pairs_init(Pairs *pairs, int threads) {
  *pairs = (Pairs){.finds = aligned_alloc(alignof(Finds), (size_t)threads * sizeof(Finds))};
  if (pairs->finds) {
    memset(pairs->finds, 0, (size_t)threads * sizeof(Finds));
    pairs->threads = threads;
  }
  return pairs->finds != NULL;
}

/* What was found of facets whose tracks have not changed still holds. */
static bool pairs_keep(const Pairs *pairs, const Tracks *tracks) {
  const bool *changed = tracks->new_facets.items;
  for (size_t p = 0; p < pairs->sorted.count; p++) {
    const Pair pair = pairs->sorted.items[p];
    if (!changed[pair.first] && !changed[pair.second] && !LIST_ADD(pairs->finds[0].pairs, pair)) {
      return false;
    }
  }
  return true;
}

bool pairs_find(Pairs *pairs, const Skin *skin, const Tracks *tracks, const Team *team,
                bool layers) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    pairs->finds[thread].pairs.count = 0;
  }
  if (!pairs_keep(pairs, tracks)) {
    return false;
  }
  team_branch(team, &(Search){{search_run}, pairs, skin, tracks, layers, team->threads > 1}.job);
  bool ok = true;
  for (int thread = 0; thread < pairs->threads; thread++) {
    ok &= !pairs->finds[thread].out_of_memory;
  }
  return ok && pairs_sort(pairs, skin->facets.count);
}

void pairs_free(Pairs *pairs) {
  for (int thread = 0; thread < pairs->threads; thread++) {
    free(pairs->finds[thread].pairs.items);
  }
  free(pairs->finds);
  free(pairs->sorted.items);
  free(pairs->starts.items);
}
