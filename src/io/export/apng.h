/* An animated PNG, put together from finished pictures without decompressing them. */
#ifndef DRAPE_IO_EXPORT_APNG_H
#define DRAPE_IO_EXPORT_APNG_H

#include "io/store/output_file.h"

/* Joins a folder's pictures of these frames, which drape drew at one size, into an endless loop. */
bool apng_write(const char *folder, OutputFile pictures, const FrameList *frames, double fps,
                Error *error);

#endif
