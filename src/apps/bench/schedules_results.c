/* The charts and tables of the scheduling experiment. A schedule has the same colour in all charts.
 * docs/scheduling.md explains the columns. */
#include "apps/bench/schedules.h"
#include "base/array.h"

enum { MOST_THREADS_AS_BARS = 8 };

static const double LEAST_EXCESS = 0.1; /* %: the floor of a logarithmic axis */

static const Colour NEUTRAL = COLOUR_HEX(0x6b7079), PALE = COLOUR_HEX(0xc4c8ce);

static void variant_add_series(Chart *chart, int variant, Stroke stroke) {
  const char *name = stroke == STROKE_DASHED ? "" : VARIANTS[variant].name;
  chart_add_series(chart, label_of("%s", name), stroke, colour_category((size_t)variant));
}

static const char *plural(int count) {
  return count == 1 ? "" : "s";
}

/* Turns a trial's seconds into what a chart shows. */
typedef double Metric(const ScalingStudy *study, double seconds);

static double study_seconds(const ScalingStudy *study, double seconds) {
  (void)study;
  return seconds;
}

static Datum stats_read(const ScalingStudy *study, const TrialStats *stats, double x,
                        Metric *metric) {
  const double least = metric(study, stats->least), most = metric(study, stats->most);
  return (Datum){x, metric(study, stats->median.seconds.total), fmin(least, most),
                 fmax(least, most)};
}

static void scaling_plot(Chart *chart, const ScalingStudy *study, const TrialSettings *settings,
                         Metric *metric) {
  chart->note =
      label_of("Solid: measured, the median and range of %d trial%s. Dashed: a model that "
               "replays measured tasks, not a measurement.",
               settings->repeats, plural(settings->repeats));
  chart->x_label = "Threads";
  chart->x_kind = AXIS_DOUBLING;
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    variant_add_series(chart, variant, STROKE_MARKED);
    for (int size = 0; size < study->team_size_count; size++) {
      chart_add(chart, stats_read(study, &study->measured[size][variant], study->team_sizes[size],
                                  metric));
    }
  }
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    variant_add_series(chart, variant, STROKE_DASHED);
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      chart_add(chart, (Datum){.x = MODEL_SIZES[size],
                               .y = metric(study, study->modelled[size][variant].total)});
    }
  }
  chart_add_series(chart, label_of("model"), STROKE_DASHED, NEUTRAL);
}

Chart study_time_chart(const ScalingStudy *study, const TrialSettings *settings) {
  Chart chart = {.title = label_of("%s: time for %d step%s from t = %s s", study->input.name.text,
                                   settings->steps, plural(settings->steps),
                                   number_text(settings->start).text),
                 .y_label = "Time (s)",
                 .y_kind = AXIS_LOG};
  scaling_plot(&chart, study, settings, study_seconds);
  return chart;
}

static Chart speed_up_chart(const ScalingStudy *study, const TrialSettings *settings) {
  Chart chart = {.title = label_of("%s: speed-up", study->input.name.text),
                 .y_label = "Speed-up over one thread",
                 .y_kind = AXIS_DOUBLING};
  scaling_plot(&chart, study, settings, study_speed_up);
  const double most = fmax(MODEL_THREADS, study_most_threads(study));
  chart_add_series(&chart, label_of("ideal"), STROKE_PLAIN, PALE);
  chart_add(&chart, (Datum){.x = 1, .y = 1});
  chart_add(&chart, (Datum){.x = most, .y = most});
  return chart;
}

static Label median_note(const TrialSettings *settings) {
  return label_of("Measured over %d step%s, in the median of %d trial%s.", settings->steps,
                  plural(settings->steps), settings->repeats, plural(settings->repeats));
}

static void variants_add_groups(Chart *chart) {
  chart->x_label = "Schedule";
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    chart_add_group(chart, label_of("%s", VARIANTS[variant].name));
  }
}

static void busy_plot_bars(Chart *chart, const TrialStats *timings, int threads) {
  variants_add_groups(chart);
  for (int thread = 0; thread < threads; thread++) {
    chart_add_series(chart, label_of("thread %d", thread), STROKE_BARS,
                     colour_ramp((double)thread / threads));
    for (int variant = 0; variant < VARIANT_COUNT; variant++) {
      chart_add(chart, (Datum){.x = variant, .y = timings[variant].median.busy[thread]});
    }
  }
}

static void busy_plot_lines(Chart *chart, const TrialStats *timings, int threads) {
  chart->x_label = "Thread";
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    variant_add_series(chart, variant, STROKE_PLAIN);
    for (int thread = 0; thread < threads; thread++) {
      chart_add(chart, (Datum){.x = thread, .y = timings[variant].median.busy[thread]});
    }
  }
}

static Chart busy_chart(const ScalingStudy *study, const TrialSettings *settings) {
  const int threads = study_most_threads(study);
  Chart chart = {.title = label_of("%s: how busy each thread is", study->input.name.text),
                 .note = median_note(settings),
                 .y_label = "Time inside blocks (s)"};
  (threads <= MOST_THREADS_AS_BARS ? busy_plot_bars : busy_plot_lines)(
      &chart, study_at_most_threads(study), threads);
  return chart;
}

static Chart overheads_chart(const ScalingStudy *study, const TrialSettings *settings) {
  static const char *const LOSSES[] = {"serial overhead", "parallel overhead", "imbalance"};
  const int threads = study_most_threads(study);
  Chart chart = {.title = label_of("%s: time lost on %d thread%s", study->input.name.text, threads,
                                   plural(threads)),
                 .note = median_note(settings),
                 .y_label = "Share of the schedule's time (%)"};
  variants_add_groups(&chart);
  for (size_t loss = 0; loss < COUNT_OF(LOSSES); loss++) {
    chart_add_series(&chart, label_of("%s", LOSSES[loss]), STROKE_BARS,
                     colour_category(VARIANT_COUNT + loss));
    for (int variant = 0; variant < VARIANT_COUNT; variant++) {
      const Breakdown *seconds = &study_at_most_threads(study)[variant].median.seconds;
      const double lost[] = {seconds->serial, seconds->parallel,
                             seconds->busiest - seconds->mean_busy};
      chart_add(&chart, (Datum){.x = variant, .y = PERCENT * lost[loss] / seconds->total});
    }
  }
  return chart;
}

static Chart measured_chart(const ScalingStudies *studies) {
  const TrialSettings *settings = &studies->settings;
  const int threads = study_most_threads(&studies->items[0]);
  Chart chart = {.title = label_of("Time for %d step%s on %d thread%s", settings->steps,
                                   plural(settings->steps), threads, plural(threads)),
                 .note = label_of("Measured: the median and range of %d trial%s.",
                                  settings->repeats, plural(settings->repeats)),
                 .x_label = "Scene",
                 .y_label = "Time (s)"};
  for (size_t r = 0; r < studies->count; r++) {
    chart_add_group(&chart, studies->items[r].input.name);
  }
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    variant_add_series(&chart, variant, STROKE_BARS);
    for (size_t r = 0; r < studies->count; r++) {
      const ScalingStudy *study = &studies->items[r];
      chart_add(&chart, stats_read(study, &study_at_most_threads(study)[variant], (double)r,
                                   study_seconds));
    }
  }
  return chart;
}

static void excess_plot(Chart *chart, const ScalingStudy *study, bool bound) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Balance *balance = &study->balance[threads];
    const double load = bound ? balance->bound : balance->busiest;
    chart_add(chart,
              (Datum){.x = threads, .y = fmax(PERCENT * (load / balance->mean - 1), LEAST_EXCESS)});
  }
}

static Chart balance_chart(const ScalingStudies *studies) {
  Chart chart = {
      .title = label_of("How evenly the active schedule deals the work"),
      .note = label_of("By list length, in the timed steps. The largest block sets the bound. "
                       "Less than %s %% is drawn as that.",
                       number_text(LEAST_EXCESS).text),
      .x_label = "Threads",
      .y_label = "Busiest thread's work over the mean (%)",
      .y_kind = AXIS_LOG};
  for (size_t r = 0; r < studies->count; r++) {
    const ScalingStudy *study = &studies->items[r];
    chart_add_series(&chart, study->input.name, STROKE_PLAIN, colour_category(r));
    excess_plot(&chart, study, false);
    chart_add_series(&chart, (Label){""}, STROKE_DASHED, colour_category(r));
    excess_plot(&chart, study, true);
  }
  chart_add_series(&chart, label_of("lower bound"), STROKE_DASHED, NEUTRAL);
  return chart;
}

static Chart particles_chart(const ScalingStudies *studies) {
  Chart chart = {.title = label_of("Active particles over time"),
                 .note = label_of("The schedules are timed from where the lines end."),
                 .x_label = "Simulated time (s)",
                 .y_label = "Active particles",
                 .y_kind = AXIS_LOG};
  for (size_t r = 0; r < studies->count; r++) {
    chart_add_series(&chart, studies->items[r].input.name, STROKE_PLAIN, colour_category(r));
    particle_history_plot(&studies->items[r].history, &chart);
  }
  return chart;
}

#define KEY_COLUMNS "scene,schedule,threads"
#define BREAKDOWN_COLUMNS                                                                          \
  KEY_COLUMNS ",source,time_s,speed_up,imbalance,mean_busy_s,busiest_s,serial_s,parallel_s"

static void key_write(Results *results, const ScalingStudy *study, int variant, int threads) {
  results_add(results, "%s,%s,%d,", study->input.name.text, VARIANTS[variant].name, threads);
}

static void breakdown_write(Results *results, const ScalingStudy *study, const char *source,
                            const Breakdown *seconds) {
  results_add(results, "%s,%g,%g,%g,%g,%g,%g,%g", source, seconds->total,
              study_speed_up(study, seconds->total), breakdown_imbalance(seconds),
              seconds->mean_busy, seconds->busiest, seconds->serial, seconds->parallel);
}

static void measured_write(Results *results, const ScalingStudy *study) {
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    for (int size = 0; size < study->team_size_count; size++) {
      const TrialStats *stats = &study->measured[size][variant];
      key_write(results, study, variant, study->team_sizes[size]);
      breakdown_write(results, study, "measured", &stats->median.seconds);
      results_add(results, ",%g,%g,%zu,%zu,%g\n", stats->least, stats->most,
                  stats->median.iterations, stats->median.sweeps, stats->model);
    }
  }
}

static void model_write(Results *results, const ScalingStudy *study) {
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      key_write(results, study, variant, MODEL_SIZES[size]);
      breakdown_write(results, study, "model", &study->modelled[size][variant]);
      results_add(results, "\n");
    }
  }
}

static void busy_write(Results *results, const ScalingStudy *study) {
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    for (int size = 0; size < study->team_size_count; size++) {
      for (int thread = 0; thread < study->team_sizes[size]; thread++) {
        key_write(results, study, variant, study->team_sizes[size]);
        results_add(results, "%d,%g\n", thread, study->measured[size][variant].median.busy[thread]);
      }
    }
  }
}

static void balance_write(Results *results, const ScalingStudy *study) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Balance *balance = &study->balance[threads];
    key_write(results, study, ACTIVE_VARIANT, threads);
    results_add(results, "%g,%g,%g\n", balance->busiest / balance->mean,
                balance->bound / balance->mean, balance->deal_seconds);
  }
}

static void particles_write(Results *results, const ScalingStudy *study) {
  for (size_t k = 0; k < study->history.count; k++) {
    results_add(results, "%s,%g,%zu\n", study->input.name.text, study->history.items[k].time,
                study->history.items[k].particles);
  }
}

bool studies_write(const ScalingStudies *studies, const char *folder, Error *error) {
  static const struct {
    const char *name, *header;
    void (*write)(Results *results, const ScalingStudy *study);
  } TABLES[] = {{"measured.csv", BREAKDOWN_COLUMNS ",least_s,most_s,iterations,sweeps,model_s",
                 measured_write},
                {"model.csv", BREAKDOWN_COLUMNS, model_write},
                {"busy.csv", KEY_COLUMNS ",thread,busy_s", busy_write},
                {"balance.csv", KEY_COLUMNS ",imbalance,lower_bound,deal_s", balance_write},
                {"particles.csv", "scene,time_s,active_particles", particles_write}};
  Results results = {.folder = folder};
  for (size_t t = 0; t < COUNT_OF(TABLES); t++) {
    results_table(&results, TABLES[t].name, TABLES[t].header);
    for (size_t r = 0; r < studies->count; r++) {
      TABLES[t].write(&results, &studies->items[r]);
    }
  }
  results_chart(&results, measured_chart(studies), "measured.png");
  results_chart(&results, balance_chart(studies), "balance.png");
  results_chart(&results, particles_chart(studies), "particles.png");
  for (const ScalingStudy *study = studies->items; study < studies->items + studies->count;
       study++) {
    const TrialSettings *settings = &studies->settings;
    const char *name = study->input.name.text;
    results_chart(&results, study_time_chart(study, settings), label_of("%s-time.png", name).text);
    results_chart(&results, speed_up_chart(study, settings),
                  label_of("%s-speed-up.png", name).text);
    results_chart(&results, busy_chart(study, settings), label_of("%s-busy.png", name).text);
    results_chart(&results, overheads_chart(study, settings),
                  label_of("%s-overheads.png", name).text);
  }
  return results_end(&results, error);
}
