/* An animated PNG, put together from finished pictures without decompressing them. */
#pragma once

#include "io/store/output_file.h"

/* Joins a folder's pictures of these frames, which drape drew at one size, into an endless loop. */
bool apng_write(const char *folder, OutputFile pictures, const FrameList *frames, double fps,
                Error *error);
