/* The tables and charts of the adaptivity experiment. */
#include "apps/bench/adaptivity.h"
#include "base/array.h"

static void meshes_write(Results *results, const Comparison *comparison) {
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    const MeshResult *result = &comparison->meshes[kind];
    results_add(results, "%s,%s,%s,%d,", comparison->input.name.text, MESH_KIND_NAMES[kind],
                label_of("%dx%d", result->grid[WARP], result->grid[WEFT]).text,
                comparison->threads);
    results_add(results, "%g,%g,%zu,%zu,", result->seconds, comparison_speed_up(comparison, kind),
                result->history.count - 1, result->iterations);
    results_add(results, "%zu,%zu,%zu,", result->least_particles,
                (size_t)llround(result->mean_particles), result->most_particles);
    results_add(results, "%g,%g,%g\n", result->distance, result->centre_shift, result->penetration);
  }
}

static void particles_write(Results *results, const Comparison *comparison) {
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    const ParticleHistory *history = &comparison->meshes[kind].history;
    for (size_t k = 0; k < history->count; k++) {
      results_add(results, "%s,%s,%g,%zu\n", comparison->input.name.text, MESH_KIND_NAMES[kind],
                  history->items[k].time, history->items[k].particles);
    }
  }
}

static Label mesh_label(const Comparison *comparison, MeshKind kind) {
  const int *grid = comparison->meshes[kind].grid;
  return label_of("%s, %d x %d", MESH_KIND_NAMES[kind], grid[WARP], grid[WEFT]);
}

static Chart time_chart(const Comparison *comparison) {
  Chart chart = {.title = label_of("%s: time to simulate %s s", comparison->input.name.text,
                                   number_text(comparison->input.scene->duration).text),
                 .note = label_of("One run of each, on %d thread%s.", comparison->threads,
                                  comparison->threads == 1 ? "" : "s"),
                 .x_label = "Mesh",
                 .y_label = "Time (s)"};
  chart_add_series(&chart, (Label){""}, STROKE_BARS, colour_category(0));
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    chart_add_group(&chart, mesh_label(comparison, kind));
    chart_add(&chart, (Datum){.x = kind, .y = comparison->meshes[kind].seconds});
  }
  return chart;
}

static Chart errors_chart(const Comparison *comparison) {
  static const char *const ERRORS[] = {"RMS distance", "Shift of the centre of mass",
                                       "Deepest penetration"};
  Chart chart = {.title = label_of("%s: errors", comparison->input.name.text),
                 .note = label_of("Distance and shift are from the fine result at the end, so "
                                  "that has none. Penetration is sampled across faces."),
                 .x_label = "",
                 .y_label = "Error (mm)"};
  for (size_t e = 0; e < COUNT_OF(ERRORS); e++) {
    chart_add_group(&chart, label_of("%s", ERRORS[e]));
  }
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    const MeshResult *result = &comparison->meshes[kind];
    const double errors[] = {result->distance, result->centre_shift, result->penetration};
    chart_add_series(&chart, mesh_label(comparison, kind), STROKE_BARS, colour_category(kind));
    for (size_t e = 0; e < COUNT_OF(errors); e++) {
      chart_add(&chart, (Datum){.x = (double)e, .y = errors[e] / MILLIMETRE});
    }
  }
  return chart;
}

static Chart particles_chart(const Comparison *comparison) {
  Chart chart = {.title = label_of("%s: active particles over time", comparison->input.name.text),
                 .x_label = "Simulated time (s)",
                 .y_label = "Active particles"};
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    chart_add_series(&chart, mesh_label(comparison, kind), STROKE_PLAIN, colour_category(kind));
    particle_history_plot(&comparison->meshes[kind].history, &chart);
  }
  return chart;
}

bool comparisons_write(const Comparisons *comparisons, const char *folder, Error *error) {
  const Comparison *end = comparisons->list + comparisons->count;
  Results results = {.folder = folder};
  results_table(&results, "meshes.csv",
                "scene,mesh,grid,threads,time_s,speed_up,steps,iterations,least_particles,"
                "mean_particles,most_particles,distance_m,centre_shift_m,penetration_m");
  for (const Comparison *comparison = comparisons->list; comparison < end; comparison++) {
    meshes_write(&results, comparison);
  }
  results_table(&results, "mesh-particles.csv", "scene,mesh,time_s,active_particles");
  for (const Comparison *comparison = comparisons->list; comparison < end; comparison++) {
    const char *name = comparison->input.name.text;
    particles_write(&results, comparison);
    results_chart(&results, time_chart(comparison), label_of("%s-mesh-time.png", name).text);
    results_chart(&results, errors_chart(comparison), label_of("%s-errors.png", name).text);
    results_chart(&results, particles_chart(comparison), label_of("%s-particles.png", name).text);
  }
  return results_end(&results, error);
}
