#include "render/picture/pattern_sheet.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "render/draw/colour.h"
#include "render/draw/image.h"

/* In pixels. */
static const double WIDTH = 1600, MOST_HEIGHT = 6000, MARGIN = 44, LETTER = 11, PEN = 1.6;
static const Colour PAPER = COLOUR_HEX(0xfbfaf7), SEWN = COLOUR_HEX(0xb03a2e);

/* Where a piece is drawn. */
typedef struct {
  Canvas *canvas;
  const Pattern *pattern;
  Point2D origin;
  double scale; /* pixels to a metre */
} PieceFrame;

static Point2D frame_point(const PieceFrame *frame, Flat at) {
  return (Point2D){frame->origin.x + frame->scale * at.x, frame->origin.y - frame->scale * at.y};
}

static void segment_draw(Canvas *canvas, Point2D from, Point2D to, double width, Colour colour) {
  canvas_lines(canvas, &(Segment2D){from, to}, 1, width, colour);
}

static void span_draw(const PieceFrame *frame, const PatternRing *path, double from, double to,
                      double width, Colour colour) {
  Point2D pen = frame_point(frame, ring_point(path, from));
  for (size_t m = ring_find(path, from) + 1;
       m < path->vertices.count && path->vertices.items[m].along < to; m++) {
    const Point2D next = frame_point(frame, path->vertices.items[m].at);
    if (flat_distance(pen, next) > 2 * PEN) {
      segment_draw(frame->canvas, pen, next, width, colour);
      pen = next;
    }
  }
  segment_draw(frame->canvas, pen, frame_point(frame, ring_point(path, to)), width, colour);
}

/* An edge's name stands outside its middle. A dot marks where it starts. */
static void edge_label(const PieceFrame *frame, const PatternRing *path, const RingVertex *first,
                       const RingVertex *end, bool is_line) {
  const double middle = (first->along + end->along) / 2, nudge = (end->along - first->along) / 8;
  const char *name = frame->pattern->names.items[first->edge];
  const Point2D at = frame_point(frame, ring_point(path, middle)),
                along = flat_toward(frame_point(frame, ring_point(path, middle - nudge)),
                                    frame_point(frame, ring_point(path, middle + nudge)));
  const Flat out = flat_left(path->backward ? flat_sub((Flat){0}, along) : along);
  const double size = is_line ? 0.75 * LETTER : LETTER;
  const Point2D anchor = {at.x + out.x * (text_width(name, size) + size) / 2,
                          at.y + out.y * size + size / 2},
                start = frame_point(frame, first->at);
  canvas_text(frame->canvas, anchor, name,
              &(TextStyle){size, is_line ? FAINT_TEXT_COLOUR : TEXT_COLOUR, ALIGN_CENTRE});
  segment_draw(frame->canvas, start, start, (is_line ? 2 : 4) * PEN, TEXT_COLOUR);
}

static void path_draw(const PieceFrame *frame, size_t number) {
  const PatternRing *path = pattern_path(frame->pattern, number);
  const bool is_line = number >= frame->pattern->rings.count;
  const RingVertex *first = path->vertices.items, *last = first + path->vertices.count - 1;
  span_draw(frame, path, 0, ring_length(path), is_line ? PEN / 2 : PEN,
            is_line ? FAINT_TEXT_COLOUR : TEXT_COLOUR);
  for (const RingVertex *end = first + 1; end <= last; end++) {
    if (end == last || end->edge != first->edge) {
      if (first->edge != NO_EDGE) {
        edge_label(frame, path, first, end, is_line);
      }
      first = end;
    }
  }
}

static void marks_draw(const PieceFrame *frame, const char *name) {
  const double BARB = 0.4; /* rad */
  const FlatBox box = pattern_bounds(frame->pattern);
  const Point2D middle = frame_point(frame, flat_mix(box.low, box.high, 0.5)),
                grain = flat_turned((Flat){1, 0}, -frame->pattern->grain);
  const double reach = frame->scale * fmin(box.high.x - box.low.x, box.high.y - box.low.y) / 4;
  const Point2D tip = flat_add_scaled(middle, reach, grain);
  segment_draw(frame->canvas, flat_add_scaled(middle, -reach, grain), tip, PEN, FAINT_TEXT_COLOUR);
  for (int side = -1; side <= 1; side += 2) {
    segment_draw(frame->canvas, tip,
                 flat_add_scaled(tip, -fmin(LETTER, reach), flat_turned(grain, side * BARB)), PEN,
                 FAINT_TEXT_COLOUR);
  }
  for (size_t n = 0; n < frame->pattern->notches.count; n++) {
    const Point2D at = frame_point(frame, frame->pattern->notches.items[n]);
    segment_draw(frame->canvas, at, flat_add_scaled(at, LETTER, flat_toward(at, middle)), PEN,
                 TEXT_COLOUR);
  }
  canvas_text(frame->canvas, (Point2D){middle.x, frame_point(frame, box.low).y + 3.5 * LETTER},
              name, &(TextStyle){LETTER, TEXT_COLOUR, ALIGN_CENTRE});
}

static void piece_draw(const PieceFrame *frame, const Scene *scene, size_t piece) {
  for (size_t k = 0; k < 2 * scene->seams.count; k++) {
    const RingSpan *side = &scene->seams.items[k / 2].sides[k % 2];
    if (side->piece == piece) {
      span_draw(frame, pattern_path(frame->pattern, side->ring), fmin(side->from, side->to),
                fmax(side->from, side->to), 3 * PEN, SEWN);
    }
  }
  for (size_t r = 0; r < pattern_path_count(frame->pattern); r++) {
    path_draw(frame, r);
  }
  marks_draw(frame, scene->cloths[piece].name);
}

/* Lays the pieces in rows, and draws them unless the canvas is NULL. Returns the height. */
static double pieces_lay(const Scene *scene, double scale, Canvas *canvas) {
  Point2D corner = {0, MARGIN};
  double bottom = 0;
  for (size_t c = 0; c < scene->cloth_count; c++) {
    const Cloth *cloth = &scene->cloths[c];
    const FlatBox box = pattern_bounds(&cloth->pattern);
    const double own = scale * (box.high.x - box.low.x),
                 width = fmax(own, text_width(cloth->name, LETTER) - MARGIN) + 2 * MARGIN;
    corner = corner.x > 0 && corner.x + width > WIDTH ? (Point2D){0, bottom} : corner;
    const Point2D origin = {corner.x + (width - own) / 2 - scale * box.low.x,
                            corner.y + MARGIN / 2 + scale * box.high.y};
    if (canvas) {
      piece_draw(&(PieceFrame){canvas, &cloth->pattern, origin, scale}, scene, c);
    }
    bottom = fmax(bottom, corner.y + scale * (box.high.y - box.low.y) + 2 * MARGIN);
    corner.x += width;
  }
  return bottom;
}

bool pattern_sheet_write(const char *path, const Scene *scene, Error *error) {
  const double SHRINKAGE = 0.92;
  enum { MOST_TRIES = 40 };
  double widest = 0;
  for (size_t c = 0; c < scene->cloth_count; c++) {
    const FlatBox box = pattern_bounds(&scene->cloths[c].pattern);
    widest = fmax(widest, fmax(box.high.x - box.low.x, box.high.y - box.low.y));
  }
  double scale = (WIDTH / 2 - 2 * MARGIN) / widest;
  for (int tries = 0; tries < MOST_TRIES && pieces_lay(scene, scale, NULL) > WIDTH; tries++) {
    scale *= SHRINKAGE;
  }
  Canvas canvas = {0};
  const double height = fmin(ceil(pieces_lay(scene, scale, NULL)), MOST_HEIGHT);
  bool ok = canvas_create(&canvas, (int)WIDTH, (int)height, error);
  if (ok) {
    canvas_rectangle(&canvas, (Point2D){0, 0}, (Point2D){WIDTH, height}, PAPER);
    const Label note = label_of(
        "Seen from the face; the sheet is %s m wide. Arrows show the warp, and red the seams.",
        number_text_rounded(WIDTH / scale, 2).text);
    canvas_text(&canvas, (Point2D){MARGIN, MARGIN / 2}, note.text,
                &(TextStyle){LETTER, FAINT_TEXT_COLOUR, ALIGN_LEFT});
    pieces_lay(scene, scale, &canvas);
    ok = image_write(path, &canvas, error);
  }
  canvas_destroy(&canvas);
  return ok;
}
