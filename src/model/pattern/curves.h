/* Curves, drawn as many short segments from where the ring has got to. `to` is as for pattern_draw,
 * and each is false if memory ran out. */
#ifndef DRAPE_MODEL_PATTERN_CURVES_H
#define DRAPE_MODEL_PATTERN_CURVES_H

#include "model/pattern/pattern.h"

/* Part of a circle, `angle` anticlockwise about its centre. */
bool pattern_draw_arc(Pattern *pattern, Flat centre, double angle, Mark to);
/* Part of the circle through a third point; or straight, if that is in line. */
bool pattern_draw_via(Pattern *pattern, Flat via, Mark to);
/* A Bezier curve with one or two control points. */
bool pattern_draw_bezier(Pattern *pattern, const Flat *controls, size_t count, Mark to);

#endif
