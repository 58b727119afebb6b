#include "export/forces.h"

#include "base/array.h"
#include "base/file.h"
#include "base/number.h"

static bool row_write(FILE *stream, size_t cloth, const Vertex *v) {
  const double values[] = {v->flat[WARP],    v->flat[WEFT],         v->position.x,
                           v->position.y,    v->position.z,         v->strain[WARP],
                           v->strain[WEFT],  v->shear * 180 / M_PI, v->tension[WARP],
                           v->tension[WEFT], v->moment[WARP],       v->moment[WEFT]};
  fprintf(stream, "%zu", cloth);
  for (size_t k = 0; k < COUNT_OF(values); k++) {
    if (!isfinite(values[k])) {
      return false;
    }
    fputc(',', stream);
    fputs(number_text(values[k]).text, stream);
  }
  fputc('\n', stream);
  return true;
}

bool forces_write(const char *path, const Surface *surface, Error *error) {
  NewFile file;
  if (!file_begin(&file, path, error)) {
    return false;
  }
  fputs("cloth,warp[m],weft[m],x[m],y[m],z[m],strain_warp[-],strain_weft[-],shear[deg],"
        "tension_warp[N/m],tension_weft[N/m],moment_warp[N.m/m],moment_weft[N.m/m]\n",
        file.stream);
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t v = 0; v < surface->sheets[s].vertex_count; v++) {
      if (!row_write(file.stream, s, &surface->sheets[s].vertices[v])) {
        file_abandon(&file);
        return error_fail(error, "%s: the forces in cloth %zu are not finite", path, s);
      }
    }
  }
  return file_commit(&file, error);
}
