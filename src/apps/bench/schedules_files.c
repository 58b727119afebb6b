/* The charts and tables of the scheduling experiment. A schedule has the same colour in all charts.
 * docs/scheduling.md explains the columns. */
#include "apps/bench/schedules.h"
#include "base/array.h"

enum { MOST_THREADS_AS_BARS = 8 };

static const double LEAST_EXCESS = 0.1; /* %: the floor of a logarithmic axis */

static const Colour NEUTRAL = COLOUR_HEX(0x6b7079), PALE = COLOUR_HEX(0xc4c8ce);

static void contender_add_series(Chart *chart, int contender, Stroke stroke) {
  const char *name = stroke == STROKE_DASHED ? "" : CONTENDERS[contender].name;
  chart_add_series(chart, label_of("%s", name), stroke, colour_category((size_t)contender));
}

static const char *plural(int count) {
  return count == 1 ? "" : "s";
}

/* Turns a lap's seconds into what a chart shows. */
typedef double Metric(const Race *race, double seconds);

static double race_seconds(const Race *race, double seconds) {
  (void)race;
  return seconds;
}

static Datum standing_read(const Race *race, const Standing *standing, double x, Metric *metric) {
  const double least = metric(race, standing->least), most = metric(race, standing->most);
  return (Datum){x, metric(race, standing->median.seconds.total), fmin(least, most),
                 fmax(least, most)};
}

static void scaling_plot(Chart *chart, const Race *race, const RaceRules *rules, Metric *metric) {
  chart->note =
      label_of("Solid: measured, the median and range of %d trial%s. Dashed: a model that "
               "replays measured block costs, not a measurement.",
               rules->repeats, plural(rules->repeats));
  chart->x_label = "Threads";
  chart->x_kind = AXIS_DOUBLING;
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_MARKED);
    for (int size = 0; size < race->size_count; size++) {
      chart_add(chart,
                standing_read(race, &race->measured[size][contender], race->sizes[size], metric));
    }
  }
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_DASHED);
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      chart_add(chart, (Datum){.x = MODEL_SIZES[size],
                               .y = metric(race, race->modelled[size][contender].total)});
    }
  }
  chart_add_series(chart, label_of("model"), STROKE_DASHED, NEUTRAL);
}

static Chart time_chart(const Race *race, const RaceRules *rules) {
  Chart chart = {.title =
                     label_of("%s: time for %d step%s from t = %s s", race->subject.name.text,
                              rules->steps, plural(rules->steps), number_text(rules->start).text),
                 .y_label = "Time (s)",
                 .y_kind = AXIS_LOG};
  scaling_plot(&chart, race, rules, race_seconds);
  return chart;
}

static Chart speed_up_chart(const Race *race, const RaceRules *rules) {
  Chart chart = {.title = label_of("%s: speed-up", race->subject.name.text),
                 .y_label = "Speed-up over one thread",
                 .y_kind = AXIS_DOUBLING};
  scaling_plot(&chart, race, rules, race_speed_up);
  const double most = fmax(MODEL_THREADS, race_most_threads(race));
  chart_add_series(&chart, label_of("ideal"), STROKE_PLAIN, PALE);
  chart_add(&chart, (Datum){.x = 1, .y = 1});
  chart_add(&chart, (Datum){.x = most, .y = most});
  return chart;
}

static Label median_note(const RaceRules *rules) {
  return label_of("Measured over %d step%s, in the median of %d trial%s.", rules->steps,
                  plural(rules->steps), rules->repeats, plural(rules->repeats));
}

static void contenders_add_groups(Chart *chart) {
  chart->x_label = "Schedule";
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    chart_add_group(chart, label_of("%s", CONTENDERS[contender].name));
  }
}

static void busy_plot_bars(Chart *chart, const Standing *finals, int threads) {
  contenders_add_groups(chart);
  for (int thread = 0; thread < threads; thread++) {
    chart_add_series(chart, label_of("thread %d", thread), STROKE_BARS,
                     colour_ramp((double)thread / threads));
    for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
      chart_add(chart, (Datum){.x = contender, .y = finals[contender].median.busy[thread]});
    }
  }
}

static void busy_plot_lines(Chart *chart, const Standing *finals, int threads) {
  chart->x_label = "Thread";
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_PLAIN);
    for (int thread = 0; thread < threads; thread++) {
      chart_add(chart, (Datum){.x = thread, .y = finals[contender].median.busy[thread]});
    }
  }
}

static Chart busy_chart(const Race *race, const RaceRules *rules) {
  const int threads = race_most_threads(race);
  Chart chart = {.title = label_of("%s: how busy each thread is", race->subject.name.text),
                 .note = median_note(rules),
                 .y_label = "Time inside blocks (s)"};
  (threads <= MOST_THREADS_AS_BARS ? busy_plot_bars : busy_plot_lines)(&chart, race_finals(race),
                                                                       threads);
  return chart;
}

static Chart overheads_chart(const Race *race, const RaceRules *rules) {
  static const char *const LOSSES[] = {"serial overhead", "parallel overhead", "imbalance"};
  const int threads = race_most_threads(race);
  Chart chart = {.title = label_of("%s: time lost on %d thread%s", race->subject.name.text, threads,
                                   plural(threads)),
                 .note = median_note(rules),
                 .y_label = "Share of the schedule's time (%)"};
  contenders_add_groups(&chart);
  for (size_t loss = 0; loss < COUNT_OF(LOSSES); loss++) {
    chart_add_series(&chart, label_of("%s", LOSSES[loss]), STROKE_BARS,
                     colour_category(CONTENDER_COUNT + loss));
    for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
      const Breakdown *seconds = &race_finals(race)[contender].median.seconds;
      const double lost[] = {seconds->serial, seconds->parallel,
                             seconds->busiest - seconds->mean_busy};
      chart_add(&chart, (Datum){.x = contender, .y = PERCENT * lost[loss] / seconds->total});
    }
  }
  return chart;
}

static Chart measured_chart(const Races *races) {
  const RaceRules *rules = &races->rules;
  const int threads = race_most_threads(&races->races[0]);
  Chart chart = {.title = label_of("Time for %d step%s on %d thread%s", rules->steps,
                                   plural(rules->steps), threads, plural(threads)),
                 .note = label_of("Measured: the median and range of %d trial%s.", rules->repeats,
                                  plural(rules->repeats)),
                 .x_label = "Scene",
                 .y_label = "Time (s)"};
  for (size_t r = 0; r < races->count; r++) {
    chart_add_group(&chart, races->races[r].subject.name);
  }
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(&chart, contender, STROKE_BARS);
    for (size_t r = 0; r < races->count; r++) {
      const Race *race = &races->races[r];
      chart_add(&chart,
                standing_read(race, &race_finals(race)[contender], (double)r, race_seconds));
    }
  }
  return chart;
}

static void excess_plot(Chart *chart, const Race *race, bool bound) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Replay *dealt = &race->dealt[threads];
    const double load = bound ? dealt->listed_bound : dealt->listed_busiest;
    chart_add(chart, (Datum){.x = threads,
                             .y = fmax(PERCENT * (load / dealt->listed_mean - 1), LEAST_EXCESS)});
  }
}

static Chart balance_chart(const Races *races) {
  Chart chart = {
      .title = label_of("How evenly the active schedule deals the work"),
      .note = label_of("By list length, in the timed steps. The largest block sets the bound. "
                       "Less than %s %% is drawn as that.",
                       number_text(LEAST_EXCESS).text),
      .x_label = "Threads",
      .y_label = "Busiest thread's work over the mean (%)",
      .y_kind = AXIS_LOG};
  for (size_t r = 0; r < races->count; r++) {
    const Race *race = &races->races[r];
    chart_add_series(&chart, race->subject.name, STROKE_PLAIN, colour_category(r));
    excess_plot(&chart, race, false);
    chart_add_series(&chart, (Label){""}, STROKE_DASHED, colour_category(r));
    excess_plot(&chart, race, true);
  }
  chart_add_series(&chart, label_of("lower bound"), STROKE_DASHED, NEUTRAL);
  return chart;
}

static Chart particles_chart(const Races *races) {
  Chart chart = {.title = label_of("Active particles over time"),
                 .note = label_of("The schedules are timed from where the lines end."),
                 .x_label = "Simulated time (s)",
                 .y_label = "Active particles",
                 .y_kind = AXIS_LOG};
  for (size_t r = 0; r < races->count; r++) {
    chart_add_series(&chart, races->races[r].subject.name, STROKE_PLAIN, colour_category(r));
    headcounts_plot(&races->races[r].headcounts, &chart);
  }
  return chart;
}

#define KEY_COLUMNS "scene,schedule,threads"
#define BREAKDOWN_COLUMNS                                                                          \
  KEY_COLUMNS ",source,time_s,speed_up,imbalance,mean_busy_s,busiest_s,serial_s,parallel_s"

static void key_write(Results *results, const Race *race, int contender, int threads) {
  results_add(results, "%s,%s,%d,", race->subject.name.text, CONTENDERS[contender].name, threads);
}

static void breakdown_write(Results *results, const Race *race, const char *source,
                            const Breakdown *seconds) {
  results_add(results, "%s,%g,%g,%g,%g,%g,%g,%g", source, seconds->total,
              race_speed_up(race, seconds->total), breakdown_imbalance(seconds), seconds->mean_busy,
              seconds->busiest, seconds->serial, seconds->parallel);
}

static void measured_write(Results *results, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < race->size_count; size++) {
      const Standing *standing = &race->measured[size][contender];
      key_write(results, race, contender, race->sizes[size]);
      breakdown_write(results, race, "measured", &standing->median.seconds);
      results_add(results, ",%g,%g,%zu,%zu\n", standing->least, standing->most,
                  standing->median.iterations, standing->median.sweeps);
    }
  }
}

static void model_write(Results *results, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      key_write(results, race, contender, MODEL_SIZES[size]);
      breakdown_write(results, race, "model", &race->modelled[size][contender]);
      results_add(results, "\n");
    }
  }
}

static void busy_write(Results *results, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < race->size_count; size++) {
      for (int thread = 0; thread < race->sizes[size]; thread++) {
        key_write(results, race, contender, race->sizes[size]);
        results_add(results, "%d,%g\n", thread,
                    race->measured[size][contender].median.busy[thread]);
      }
    }
  }
}

static void balance_write(Results *results, const Race *race) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Replay *dealt = &race->dealt[threads];
    key_write(results, race, ACTIVE_CONTENDER, threads);
    results_add(results, "%g,%g,%g\n", dealt->listed_busiest / dealt->listed_mean,
                dealt->listed_bound / dealt->listed_mean, dealt->deal_seconds);
  }
}

static void particles_write(Results *results, const Race *race) {
  for (size_t k = 0; k < race->headcounts.count; k++) {
    results_add(results, "%s,%g,%zu\n", race->subject.name.text, race->headcounts.items[k].time,
                race->headcounts.items[k].particles);
  }
}

bool races_write(const Races *races, const char *folder, Error *error) {
  static const struct {
    const char *name, *header;
    void (*write)(Results *results, const Race *race);
  } TABLES[] = {
      {"measured.csv", BREAKDOWN_COLUMNS ",least_s,most_s,iterations,sweeps", measured_write},
      {"model.csv", BREAKDOWN_COLUMNS, model_write},
      {"busy.csv", KEY_COLUMNS ",thread,busy_s", busy_write},
      {"balance.csv", KEY_COLUMNS ",imbalance,lower_bound,deal_s", balance_write},
      {"particles.csv", "scene,time_s,active_particles", particles_write}};
  Results results = {.folder = folder};
  for (size_t t = 0; t < COUNT_OF(TABLES); t++) {
    results_table(&results, TABLES[t].name, TABLES[t].header);
    for (size_t r = 0; r < races->count; r++) {
      TABLES[t].write(&results, &races->races[r]);
    }
  }
  results_chart(&results, measured_chart(races), "measured.png");
  results_chart(&results, balance_chart(races), "balance.png");
  results_chart(&results, particles_chart(races), "particles.png");
  for (const Race *race = races->races; race < races->races + races->count; race++) {
    const RaceRules *rules = &races->rules;
    const char *name = race->subject.name.text;
    results_chart(&results, time_chart(race, rules), label_of("%s-time.png", name).text);
    results_chart(&results, speed_up_chart(race, rules), label_of("%s-speed-up.png", name).text);
    results_chart(&results, busy_chart(race, rules), label_of("%s-busy.png", name).text);
    results_chart(&results, overheads_chart(race, rules), label_of("%s-overheads.png", name).text);
  }
  return results_end(&results, error);
}
