/* Reading a PNG or JPEG file as a texture. */
#pragma once

#include "base/error.h"
#include "model/output_settings.h"

/* The image's upright becomes the warp, and a large one is shrunk. Its height on the cloth is set
 * to suit the width that is there. The caller frees the pixels, even after a failure. */
bool image_file_read(Texture *texture, const char *path, double width, const Origin *cited_at,
                     Error *error);
