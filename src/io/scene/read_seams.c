/* The scene's list of seams. */
#include <stdlib.h>
#include <string.h>

#include "base/nearest_name.h"
#include "io/scene/read.h"

enum { MAX_SEAMS = 10000, MAX_PARTS = 100000, TEXT_SIZE = 2 * FABRIC_NAME_SIZE };

/* One side may be gathered to this many times the other's length. */
static const double MOST_GATHER = 3;
static const double ROUNDING = 1e-9; /* of a side's length */

static const QuantitySpec SHARE = {"a share of the edge", "", {0, 1}};

/* One side of a seam. A dart may have cut its edge into several runs. */
typedef struct {
  const Cloth *cloth;
  LIST(RingSpan) runs;
  double from, to; /* m along all of them */
} SeamSide;

const Cloth *cloth_find(Setting setting, const Scene *scene, const char *name) {
  Nearest nearest = {.word = name};
  for (const Cloth *cloth = scene->cloths; cloth < scene->cloths + scene->cloth_count; cloth++) {
    if (strcmp(cloth->name, name) == 0) {
      return cloth;
    }
    nearest_offer(&nearest, cloth->name);
  }
  setting_fail(setting, "there is no cloth called '%s'%s", name, nearest_hint(&nearest).text);
  return NULL;
}

static bool edge_choose(Setting setting, const Cloth *cloth, const char *name, int *edge) {
  const Pattern *pattern = &cloth->pattern;
  Label known = {"no edge with a name"};
  for (*edge = 0; (size_t)*edge < pattern->names.count; ++*edge) {
    const char *offered = pattern->names.items[*edge];
    if (strcmp(offered, name) == 0) {
      return true;
    }
    known = label_of("%s%s%s", *edge > 0 ? known.text : "", *edge > 0 ? ", " : "", offered);
  }
  return setting_fail(setting, "cloth '%s' has no edge called '%s'; it has %s", cloth->name, name,
                      known.text);
}

static bool runs_list(SeamSide *path, size_t piece, int edge) {
  const Pattern *pattern = &path->cloth->pattern;
  for (size_t r = 0; r < pattern_path_count(pattern); r++) {
    const RingVertex *vertices = pattern_path(pattern, r)->vertices.items;
    for (size_t m = 0; m + 1 < pattern_path(pattern, r)->vertices.count; m++) {
      if (vertices[m].edge != edge) {
        continue;
      }
      if ((m == 0 || vertices[m - 1].edge != edge) &&
          !LIST_ADD(path->runs, (RingSpan){piece, r, vertices[m].along, 0})) {
        return false;
      }
      path->runs.items[path->runs.count - 1].to = vertices[m + 1].along;
      path->to += vertices[m + 1].along - vertices[m].along;
    }
  }
  return true;
}

static bool edge_find(Setting setting, const Scene *scene, SeamSide *path) {
  char text[TEXT_SIZE];
  if (!setting_line(setting, text, sizeof text)) {
    return false;
  }
  char *dot = strrchr(text, '.');
  if (!dot) {
    return setting_fail(setting, "expected CLOTH.EDGE, such as front.side, and not '%s'", text);
  }
  *dot = '\0';
  int edge = NO_EDGE;
  return (path->cloth = cloth_find(setting, scene, text)) &&
         edge_choose(setting, path->cloth, dot + 1, &edge) &&
         (runs_list(path, (size_t)(path->cloth - scene->cloths), edge) ||
          error_memory(setting.diagnostics->error));
}

/* One edge; or several of one cloth, which follow each other. */
static bool edges_find(Setting setting, const Scene *scene, SeamSide *path) {
  size_t count = 0;
  if (!setting_is(setting, NODE_LIST)) {
    return edge_find(setting, scene, path);
  }
  bool ok = setting_list(setting, MAX_SEAMS, &count);
  for (size_t k = 0; ok && k < count; k++) {
    const Cloth *cloth = path->cloth;
    ok = edge_find(setting_item(setting, k), scene, path) &&
         (k == 0 || path->cloth == cloth ||
          setting_fail(setting, "the edges of one side must be of one cloth"));
  }
  return ok;
}

static bool path_read(Setting side, const Scene *scene, SeamSide *path) {
  static Names KEYS = {"edge", "from", "to", NULL};
  double from = 0, to = 1;
  const bool ok = setting_is(side, NODE_MAP)
                      ? setting_map(side, KEYS) && setting_require(side, "edge") &&
                            edges_find(setting_member(side, "edge"), scene, path) &&
                            setting_number(setting_member(side, "from"), &SHARE, &from) &&
                            setting_number(setting_member(side, "to"), &SHARE, &to)
                      : edges_find(side, scene, path);
  path->from = from * path->to;
  path->to *= to;
  if (ok && (path->runs.count == 0 || path->from == path->to)) {
    setting_fail(side, "this side has no length");
    return false;
  }
  return ok;
}

/* The rest of the run that holds the place just after `share` of the way. */
static RingSpan path_rest(const SeamSide *path, double share) {
  const double span = path->to - path->from;
  double at = path->from + share * span;
  const RingSpan *run = path->runs.items, *last = run + path->runs.count - 1;
  for (; run < last && at + ROUNDING * span > span_length(run); run++) {
    at -= span_length(run);
  }
  return (RingSpan){run->piece, run->ring, fmin(fmax(run->from + at, run->from), run->to),
                    span > 0 ? run->to : run->from};
}

static Vec3 path_place(const SeamSide *path, double share) {
  const Cloth *cloth = path->cloth;
  const RingSpan span = path_rest(path, share);
  const Flat at = ring_point(pattern_path(&cloth->pattern, span.ring), span.from);
  return pose_to_world(&cloth->pose, arrangement_wrap(&cloth->arrangement, at));
}

/* Whether the sides lie nearer to each other if the second is reversed. */
static bool paths_are_opposed(const SeamSide paths[2]) {
  enum { SAMPLES = 8 };
  double agreement = 0;
  for (int k = 0; k < SAMPLES; k++) {
    const double share = (k + 0.5) / SAMPLES;
    agreement += vec_dot(vec_sub(path_place(&paths[0], share), path_place(&paths[0], 1 - share)),
                         vec_sub(path_place(&paths[1], share), path_place(&paths[1], 1 - share)));
  }
  return agreement < 0;
}

/* A new seam begins wherever either side passes to another run. False if memory ran out. */
static bool paths_pair(const SeamSide paths[2], Seams *seams) {
  bool ok = true;
  for (double done = 0; ok && done < 1 - ROUNDING;) {
    Seam seam = {.sides = {path_rest(&paths[0], done), path_rest(&paths[1], done)}};
    double step = 1 - done;
    for (int side = 0; side < 2; side++) {
      step = fmin(step, span_length(&seam.sides[side]) / fabs(paths[side].to - paths[side].from));
    }
    for (int side = 0; side < 2; side++) {
      seam.sides[side].to = seam.sides[side].from + step * (paths[side].to - paths[side].from);
    }
    ok = step < ROUNDING || LIST_ADD(*seams, seam);
    done += fmax(step, ROUNDING);
  }
  return ok;
}

static bool span_is_inner(const Scene *scene, const RingSpan *span) {
  return span->ring >= scene->cloths[span->piece].pattern.rings.count;
}

/* A seam is topstitched if it says so, or lies within a piece. */
static bool paths_sew(Setting setting, const SeamSide paths[2], Scene *scene) {
  const Origin origin = setting_origin(setting);
  Seams seams = {0};
  bool topstitched = false;
  double stiffness = 1;
  bool ok = (paths_pair(paths, &seams) || error_memory(setting.diagnostics->error)) &&
            setting_flag(setting_member(setting, "topstitch"), &topstitched) &&
            setting_number(setting_member(setting, "stiffness"), &QUANTITY_STIFFENING, &stiffness);
  for (size_t k = 0; k < 2 * seams.count; k++) {
    topstitched |= span_is_inner(scene, &seams.items[k / 2].sides[k % 2]);
  }
  ok = ok && (topstitched ||
              seams_add(&origin, seams.items, seams.count, scene, setting.diagnostics->error));
  for (size_t s = 0; ok && s < seams.count; s++) {
    const RingSpan *sides = seams.items[s].sides;
    ok = (!topstitched ||
          notion_add(setting, (Notion){NOTION_TOPSTITCHING, .sides = {sides[0], sides[1]}},
                     scene)) &&
         (stiffness == 1 ||
          notion_add(setting, (Notion){NOTION_HEM, {sides[0], sides[0]}, .stiffness = stiffness},
                     scene));
  }
  free(seams.items);
  return ok;
}

bool edges_read(Setting setting, const Scene *scene, RingSpans *spans) {
  size_t count = 1;
  bool ok = !setting_is(setting, NODE_LIST) || setting_list(setting, MAX_SEAMS, &count);
  for (size_t k = 0; ok && k < count; k++) {
    SeamSide path = {0};
    Seams parts = {0};
    ok = path_read(setting_is(setting, NODE_LIST) ? setting_item(setting, k) : setting, scene,
                   &path) &&
         (paths_pair((SeamSide[]){path, path}, &parts) || error_memory(setting.diagnostics->error));
    for (size_t p = 0; ok && p < parts.count; p++) {
      ok = LIST_ADD(*spans, parts.items[p].sides[0]) || error_memory(setting.diagnostics->error);
    }
    free(path.runs.items);
    free(parts.items);
  }
  return ok &&
         (spans->count > 0 || setting_fail(setting, "expected CLOTH.EDGE, or a list of them"));
}

static bool seam_read(Setting seam, Scene *scene, SeamSide paths[2]) {
  static Names KEYS = {"join", "reverse", "topstitch", "stiffness", NULL};
  const bool is_map = setting_is(seam, NODE_MAP);
  const Setting join = is_map ? setting_member(seam, "join") : seam;
  if ((is_map && (!setting_map(seam, KEYS) || !setting_require(seam, "join"))) ||
      !setting_tuple(join, 2, "[CLOTH.EDGE, CLOTH.EDGE]") ||
      !path_read(setting_item(join, 0), scene, &paths[0]) ||
      !path_read(setting_item(join, 1), scene, &paths[1])) {
    return false;
  }
  bool reverse = paths_are_opposed(paths);
  if (!setting_flag(setting_member(seam, "reverse"), &reverse)) {
    return false;
  }
  const double from = paths[1].from, to = paths[1].to;
  paths[1].from = reverse ? to : from;
  paths[1].to = reverse ? from : to;
  return paths_sew(seam, paths, scene);
}

bool seams_add(const Origin *origin, const Seam *seams, size_t count, Scene *scene, Error *error) {
  double lengths[2] = {0};
  for (const Seam *seam = seams; count > 0 && seam < seams + count; seam++) {
    if (!LIST_ADD(scene->seams,
                  (Seam){{seam->sides[0], seam->sides[1]}, scene->seam_origins.count})) {
      return error_memory(error);
    }
    for (int side = 0; side < 2; side++) {
      lengths[side] += span_length(&seam->sides[side]);
    }
  }
  if (scene->seams.count > MAX_PARTS) {
    return error_input(error, origin, "over the limit of %d stretches of seam", MAX_PARTS);
  }
  if (count > 0 &&
      !(fmax(lengths[0], lengths[1]) < (MOST_GATHER + ROUNDING) * fmin(lengths[0], lengths[1]))) {
    return error_input(error, origin,
                       "the sides are %s m long, and one can be gathered to no less than a third",
                       flat_text((Flat){lengths[0], lengths[1]}).text);
  }
  return LIST_ADD(scene->seam_origins, *origin) || error_memory(error);
}

bool seams_read(Setting list, Scene *scene) {
  size_t count;
  bool ok = setting_list(list, MAX_SEAMS, &count);
  for (size_t s = 0; ok && s < count; s++) {
    SeamSide paths[2] = {0};
    ok = seam_read(setting_item(list, s), scene, paths);
    free(paths[0].runs.items);
    free(paths[1].runs.items);
  }
  return ok;
}
