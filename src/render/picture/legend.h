/* The colour bar, or the swatches, at the right of a picture. */
#pragma once

#include "render/draw/canvas.h"
#include "render/picture/scalar_field.h"

/* How many pixels at the right of the picture the legend needs. 0 if there is none. */
double legend_width(const View *view);
void legend_draw(Canvas *canvas, const View *view, const FieldScale *scale);
