#include "io/output/run_comparison.h"

#include <stdlib.h>

#include "base/array.h"
#include "io/export/resample.h"
#include "io/report/report.h"
#include "io/store/output_file.h"
#include "io/store/store.h"

static json_t *report_read(const char *folder, Error *error) {
  const Path path = output_file_path(folder, OUTPUT_REPORT_JSON, 0);
  json_error_t fault;
  json_t *report = json_load_file(path.text, 0, &fault);
  if (!report) {
    error_fail(error, "%s: cannot read it: %s", origin_at(path.text, 0).text, fault.text);
  }
  return report;
}

bool run_grids_read(const char *folder, GridSize *sizes, size_t count, Error *error) {
  json_t *report = report_read(folder, error);
  bool ok = report != NULL;
  for (size_t c = 0; ok && c < count; c++) {
    ok = json_unpack(json_array_get(json_object_get(report, "cloths"), c), "{s[ii]}", "particles",
                     &sizes[c].particles[WARP], &sizes[c].particles[WEFT]) == 0 ||
         error_fail(error, "%s: the report there is of another scene", origin_at(folder, 0).text);
  }
  json_decref(report);
  return ok;
}

static Vec3 vec_from(const json_t *list) {
  return (Vec3){json_number_value(json_array_get(list, 0)),
                json_number_value(json_array_get(list, 1)),
                json_number_value(json_array_get(list, 2))};
}

static void frames_compare(RunComparison *comparison, const json_t *first, const json_t *second) {
  static const char *const FORCES[] = {"pin_forces", "obstacle_forces"};
  comparison->centre = vec_length(vec_sub(vec_from(json_object_get(first, "centre")),
                                          vec_from(json_object_get(second, "centre"))));
  comparison->tension[0] = json_number_value(json_object_get(first, "tension_max"));
  comparison->tension[1] = json_number_value(json_object_get(second, "tension_max"));
  for (size_t kind = 0; kind < COUNT_OF(FORCES); kind++) {
    const json_t *forces = json_object_get(first, FORCES[kind]);
    for (size_t k = 0; k < json_array_size(forces); k++) {
      const Vec3 a = vec_from(json_array_get(forces, k)),
                 b = vec_from(json_array_get(json_object_get(second, FORCES[kind]), k));
      comparison->force = fmax(comparison->force, vec_length(vec_sub(a, b)));
      comparison->largest_force =
          fmax(comparison->largest_force, fmax(vec_length(a), vec_length(b)));
    }
  }
}

static const json_t *last_frame(const json_t *report) {
  const json_t *frames = json_object_get(report, "frames");
  return json_array_get(frames, json_array_size(frames) - 1);
}

static double lowest_depth(const Surface *surface, Vec3 down) {
  double depth = -INFINITY;
  for (const Sheet *sheet = surface->sheets; sheet < surface->sheets + surface->sheet_count;
       sheet++) {
    for (size_t v = 0; v < sheet->vertex_count; v++) {
      depth = fmax(depth, vec_dot(sheet->vertices[v].position, down));
    }
  }
  return depth;
}

static double flat_area(const Sheet *sheet, const Triangle *triangle) {
  Flat corners[3];
  for (int k = 0; k < 3; k++) {
    const float *flat = sheet->vertices[triangle->corner[k]].flat;
    corners[k] = (Flat){flat[WARP], flat[WEFT]};
  }
  return fabs(flat_wedge(corners[0], corners[1], corners[2])) / 2;
}

/* At the vertices of the first, each with a third of the area of its triangles. */
static bool surfaces_compare(RunComparison *comparison, const Surface *first, const Surface *second,
                             Error *error) {
  double squares = 0, area = 0;
  bool ok = first->sheet_count == second->sheet_count ||
            error_fail(error, "the two runs are of different scenes");
  for (size_t s = 0; ok && s < first->sheet_count; s++) {
    const Sheet *sheet = &first->sheets[s];
    Vec3 *places = calloc(sheet->vertex_count, sizeof *places);
    if (!places) {
      return error_memory(error);
    }
    ok = sheet_resample(&second->sheets[s], sheet, places, error);
    for (size_t k = 0; ok && k < 3 * sheet->triangle_count; k++) {
      const uint32_t v = sheet->triangles[k / 3].corner[k % 3];
      const double share = flat_area(sheet, &sheet->triangles[k / 3]) / 3;
      const double distance = vec_length(vec_sub(places[v], sheet->vertices[v].position));
      comparison->most = fmax(comparison->most, distance);
      squares += share * distance * distance;
      area += share;
    }
    free(places);
  }
  comparison->rms = area > 0 ? sqrt(squares / area) : 0;
  return ok;
}

/* What is compared of one run. */
typedef struct {
  json_t *report;
  Surface surface;
} RunEnd;

static bool run_end_read(RunEnd *end, const char *folder, Error *error) {
  end->report = report_read(folder, error);
  return end->report && stored_surface_read(output_file_path(folder, OUTPUT_FINAL_SURFACE, 0).text,
                                            &end->surface, error);
}

bool runs_compare(RunComparison *comparison, const char *first, const char *second, Vec3 down,
                  Error *error) {
  *comparison = (RunComparison){0};
  RunEnd ends[2] = {0};
  const bool ok = run_end_read(&ends[0], first, error) && run_end_read(&ends[1], second, error) &&
                  surfaces_compare(comparison, &ends[0].surface, &ends[1].surface, error);
  if (ok) {
    const Vec3 way = vec_length(down) > 0 ? vec_unit(down) : (Vec3){0, 0, -1};
    comparison->lowest =
        fabs(lowest_depth(&ends[0].surface, way) - lowest_depth(&ends[1].surface, way));
    frames_compare(comparison, last_frame(ends[0].report), last_frame(ends[1].report));
  }
  for (size_t k = 0; k < COUNT_OF(ends); k++) {
    json_decref(ends[k].report);
    surface_free(&ends[k].surface);
  }
  return ok;
}

bool run_comparison_write(const RunComparison *comparison, const char *folder, Error *error) {
  json_t *report = report_read(folder, error);
  // clang-format off
  json_t *check = json_pack("{sf sf sf sf sf sf}",
      "distance_rms", comparison->rms,
      "distance_max", comparison->most,
      "centre", comparison->centre,
      "lowest_point", comparison->lowest,
      "force", comparison->force,
      "tension_max", fabs(comparison->tension[1] - comparison->tension[0]));
  // clang-format on
  const bool ok = report &&
                  (json_object_set(report, "refine_check", check) == 0 || error_memory(error)) &&
                  json_file_write(output_file_path(folder, OUTPUT_REPORT_JSON, 0).text, report,
                                  REPORT_DIGITS, error);
  json_decref(check);
  json_decref(report);
  return ok;
}
