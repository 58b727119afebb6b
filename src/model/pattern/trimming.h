/* The stages that cut a piece from its grid, and so make its Trim. */
#pragma once

#include "model/pattern/rim_sampling.h"

typedef enum { TRIM_DONE, TRIM_TOO_COARSE, TRIM_NO_MEMORY } TrimResult;

typedef struct {
  const Outline *outline;
  const Rim *rim;
  Trim *trim;
  Flat spacing;   /* m */
  Flat failed_at; /* m from the grid's first corner: where the grid is too coarse */
} Trimming;

/* Gives each cell its coverage, and marks the whole ones as interior. False if memory ran out. */
bool trimming_measure(Trimming *trimming);
/* Does that, moves coverage out of cells that must stay empty, and embeds the rim in the grid. */
TrimResult trimming_cover(Trimming *trimming);
/* Then leaves as interior only the cells well inside, and triangulates the band. */
TrimResult trimming_band(Trimming *trimming);
/* Last, splits the band's edges that run from rim to rim. False if memory ran out. */
bool trimming_split_chords(Trimming *trimming);

static inline Flat trimming_place(const Trimming *trimming, double i, double j) {
  return (Flat){i * trimming->spacing.x, j * trimming->spacing.y};
}

/* It may be off the grid. */
static inline Site trimming_cell(const Trimming *trimming, Flat at) {
  return (Site){(int)floor(at.x / trimming->spacing.x), (int)floor(at.y / trimming->spacing.y)};
}

static inline FlatBox trimming_box(const Trimming *trimming) {
  return (FlatBox){{0, 0}, {trimming->outline->size[WARP], trimming->outline->size[WEFT]}};
}
