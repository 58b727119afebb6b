/* A particle's frame, in each lane. Its tangential directions are neither unit nor orthogonal, so
 * moves and forces take different ways in and out of it. */
#pragma once

#include "grid/block.h"
#include "grid/lanes.h"

typedef struct {
  Wide3 warp, weft, normal;
} WideFrame;

INLINE WideFrame frame_load(const Block *block, int slot) {
  const Field *frame = block->work.frame;
  return (WideFrame){load3(frame[WARP], slot), load3(frame[WEFT], slot),
                     load3(frame[NORMAL], slot)};
}

/* The work that a force does along each direction. */
INLINE Wide3 frame_load_of(const WideFrame *frame, Wide3 force) {
  return (Wide3){dot3(force, frame->warp), dot3(force, frame->weft), dot3(force, frame->normal)};
}

/* The move that has these coordinates. */
INLINE Wide3 frame_move(const WideFrame *frame, Wide3 by) {
  return add_scaled3(add_scaled3(scale3(frame->warp, by.x), by.y, frame->weft), by.z,
                     frame->normal);
}

/* Multiplies the tangential parts by the inverse of the metric. */
INLINE Wide3 frame_raise(const WideFrame *frame, Wide3 a) {
  const Wide warp = dot3(frame->warp, frame->warp), weft = dot3(frame->weft, frame->weft);
  const Wide mixed = dot3(frame->warp, frame->weft);
  const Wide inverse = wide_inverse(warp * weft - mixed * mixed + WIDE_TINY);
  return (Wide3){(weft * a.x - mixed * a.y) * inverse, (warp * a.y - mixed * a.x) * inverse, a.z};
}

/* The inverses of frame_load_of and of frame_move. */
INLINE Wide3 frame_force(const WideFrame *frame, Wide3 load) {
  return frame_move(frame, frame_raise(frame, load));
}

INLINE Wide3 frame_coordinates(const WideFrame *frame, Wide3 move) {
  return frame_raise(frame, frame_load_of(frame, move));
}
