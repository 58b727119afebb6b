/* Where the skin is expected to go over the next few steps, and its trees fitted to that.
 *
 * Each vertex is given a straight track, on which it keeps its present speed. Whatever is concluded
 * from the tracks, with each vertex's slack allowed for, holds until one strays further. Then only
 * the strays get new tracks, and only what they are part of is looked at again. */
#ifndef DRAPE_COLLIDE_TRACKS_H
#define DRAPE_COLLIDE_TRACKS_H

#include <float.h>

#include "collide/skin.h"

typedef struct {
  double time, duration; /* s */
} Interval;

typedef struct {
  Point3 from, to;
} Track;

typedef struct {
  Bounds bounds;
  Slopes slopes;
} Fit;

typedef struct {
  bool laid;           /* for this skin, which has been followed through every step since */
  double begins, ends; /* s */
  float horizon;       /* steps that the next tracks are laid for */
  size_t strays;       /* since they were laid */
  LIST(Track) tracks;  /* one for each vertex */
  LIST(Fit) fits;      /* one for each branch */
  /* Whether the last call changed each vertex's track, each facet and each branch. */
  LIST(bool) new_vertices, new_facets, new_branches;
  size_t settled; /* obstacles before this body are still, and fitted */
} Tracks;

typedef enum { TRACKS_HELD, TRACKS_CHANGED, TRACKS_OUT_OF_MEMORY } Following;

/* Makes the tracks hold for the step that the skin is placed for. */
Following tracks_follow(Tracks *tracks, const Skin *skin, const Team *team, Interval step);
/* Fits the trees to tracks that have been set from outside. */
void tracks_refit(const Tracks *tracks, const Skin *skin, const Team *team);
void tracks_free(Tracks *tracks);

/* What rounding may have done to tracks near here, in metres. */
static inline float rounding_at(Point3 place) {
  return 4 * FLT_EPSILON * point_largest(point_abs(place));
}

static inline bool part_is_new(const Tracks *tracks, Part part) {
  return part & FACET_PART ? tracks->new_facets.items[part & ~FACET_PART]
                           : tracks->new_branches.items[part];
}

/* Bounds meet wherever two facets may come within reach of each other. */
static inline Bounds facet_bounds(const Tracks *tracks, const Facet *facet) {
  const Track *all = tracks->tracks.items;
  const Track a = all[facet->corners[0]], b = all[facet->corners[1]];
  const Track c = all[facet->corners[2]], d = all[facet->corners[3]];
  const float margin = facet->slack + facet->reach + rounding_at(a.to);
  return (Bounds){
      spread_widen(spread_join(spread_of(a.from, b.from), spread_of(c.from, d.from)), margin),
      spread_widen(spread_join(spread_of(a.to, b.to), spread_of(c.to, d.to)), margin)};
}

/* Of a facet whose corners go these ways. */
static inline Slopes slopes_between(Track a, Track b, Track c, Track d, const Facet *facet) {
  const Spread warp =
      spread_join(spread_of(b.from - a.from, d.from - c.from), spread_of(b.to - a.to, d.to - c.to));
  const Spread weft =
      spread_join(spread_of(c.from - a.from, d.from - b.from), spread_of(c.to - a.to, d.to - b.to));
  const float *scale = facet->per_side;
  return (Slopes){{{warp.low * scale[WARP], warp.high * scale[WARP]},
                   {weft.low * scale[WEFT], weft.high * scale[WEFT]}}};
}

static inline Slopes facet_slopes(const Tracks *tracks, const Facet *facet) {
  const Track *all = tracks->tracks.items;
  const uint32_t *corners = facet->corners;
  return slopes_between(all[corners[0]], all[corners[1]], all[corners[2]], all[corners[3]], facet);
}

static inline Fit part_fit(const Tracks *tracks, const Skin *skin, Part part) {
  if (part & FACET_PART) {
    const Facet *facet = &skin->facets.items[part & ~FACET_PART];
    return (Fit){facet_bounds(tracks, facet), facet_slopes(tracks, facet)};
  }
  return tracks->fits.items[part];
}

#endif
