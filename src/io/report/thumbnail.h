/* A finished picture, made small enough to go into a page. */
#pragma once

#include <stdio.h>

#include "base/error.h"

/* The least whole divisor that brings both sides down to `most` pixels. */
int thumbnail_factor(int width, int height, int most);
/* Writes the PNG file at `path`, shrunk by that factor, to the stream in base 64. */
bool thumbnail_embed(FILE *stream, const char *path, int most, Error *error);
