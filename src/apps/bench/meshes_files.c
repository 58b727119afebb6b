/* The tables and charts of the adaptivity experiment. */
#include "apps/bench/meshes.h"
#include "base/array.h"

static void verdicts_write(Results *results, const Comparison *comparison) {
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    const Verdict *verdict = &comparison->verdicts[meshing];
    results_add(results, "%s,%s,%s,%d,", comparison->subject.name.text, MESHING_NAMES[meshing],
                label_of("%dx%d", verdict->grid[WARP], verdict->grid[WEFT]).text,
                comparison->threads);
    results_add(results, "%g,%g,%zu,%zu,", verdict->seconds,
                comparison_speed_up(comparison, meshing), verdict->headcounts.count - 1,
                verdict->iterations);
    results_add(results, "%zu,%zu,%zu,", verdict->least_particles,
                (size_t)llround(verdict->mean_particles), verdict->most_particles);
    results_add(results, "%g,%g,%g\n", verdict->distance, verdict->centre_shift,
                verdict->penetration);
  }
}

static void particles_write(Results *results, const Comparison *comparison) {
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    const Headcounts *headcounts = &comparison->verdicts[meshing].headcounts;
    for (size_t k = 0; k < headcounts->count; k++) {
      results_add(results, "%s,%s,%g,%zu\n", comparison->subject.name.text, MESHING_NAMES[meshing],
                  headcounts->items[k].time, headcounts->items[k].particles);
    }
  }
}

static Label meshing_label(const Comparison *comparison, Meshing meshing) {
  const int *grid = comparison->verdicts[meshing].grid;
  return label_of("%s, %d x %d", MESHING_NAMES[meshing], grid[WARP], grid[WEFT]);
}

static Chart time_chart(const Comparison *comparison) {
  Chart chart = {.title = label_of("%s: time to simulate %s s", comparison->subject.name.text,
                                   number_text(comparison->subject.scene->duration).text),
                 .note = label_of("One run of each, on %d thread%s.", comparison->threads,
                                  comparison->threads == 1 ? "" : "s"),
                 .x_label = "Mesh",
                 .y_label = "Time (s)"};
  chart_add_series(&chart, (Label){""}, STROKE_BARS, colour_category(0));
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    chart_add_group(&chart, meshing_label(comparison, meshing));
    chart_add(&chart, (Datum){.x = meshing, .y = comparison->verdicts[meshing].seconds});
  }
  return chart;
}

static Chart errors_chart(const Comparison *comparison) {
  static const char *const ERRORS[] = {"RMS distance", "Shift of the centre of mass",
                                       "Deepest penetration"};
  Chart chart = {.title = label_of("%s: errors", comparison->subject.name.text),
                 .note = label_of("Distance and shift are from the fine result at the end, so "
                                  "that has none. Penetration is sampled across faces."),
                 .x_label = "",
                 .y_label = "Error (mm)"};
  for (size_t e = 0; e < COUNT_OF(ERRORS); e++) {
    chart_add_group(&chart, label_of("%s", ERRORS[e]));
  }
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    const Verdict *verdict = &comparison->verdicts[meshing];
    const double errors[] = {verdict->distance, verdict->centre_shift, verdict->penetration};
    chart_add_series(&chart, meshing_label(comparison, meshing), STROKE_BARS,
                     colour_category(meshing));
    for (size_t e = 0; e < COUNT_OF(errors); e++) {
      chart_add(&chart, (Datum){.x = (double)e, .y = errors[e] / MILLIMETRE});
    }
  }
  return chart;
}

static Chart particles_chart(const Comparison *comparison) {
  Chart chart = {.title = label_of("%s: active particles over time", comparison->subject.name.text),
                 .x_label = "Simulated time (s)",
                 .y_label = "Active particles"};
  for (Meshing meshing = MESHING_FINE; meshing < MESHING_COUNT; meshing++) {
    chart_add_series(&chart, meshing_label(comparison, meshing), STROKE_PLAIN,
                     colour_category(meshing));
    headcounts_plot(&comparison->verdicts[meshing].headcounts, &chart);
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
    verdicts_write(&results, comparison);
  }
  results_table(&results, "mesh-particles.csv", "scene,mesh,time_s,active_particles");
  for (const Comparison *comparison = comparisons->list; comparison < end; comparison++) {
    const char *name = comparison->subject.name.text;
    particles_write(&results, comparison);
    results_chart(&results, time_chart(comparison), label_of("%s-mesh-time.png", name).text);
    results_chart(&results, errors_chart(comparison), label_of("%s-errors.png", name).text);
    results_chart(&results, particles_chart(comparison), label_of("%s-particles.png", name).text);
  }
  return results_end(&results, error);
}
