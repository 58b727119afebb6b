/* The charts of the scheduling experiment. A schedule has the same colour in all of them. */
#include "apps/bench/schedules.h"
#include "base/array.h"
#include "base/unit_factors.h"
#include "render/draw/colour.h"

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
typedef double Reading(const Race *race, double seconds);

static double race_seconds(const Race *race, double seconds) {
  (void)race;
  return seconds;
}

static Datum standing_read(const Race *race, const Standing *standing, double x, Reading *read) {
  const double least = read(race, standing->least), most = read(race, standing->most);
  return (Datum){x, read(race, standing->median.seconds.total), fmin(least, most),
                 fmax(least, most)};
}

static void scaling_plot(Chart *chart, const Race *race, const RaceRules *rules, Reading *read) {
  chart->note = label_of("Solid: measured, the median and range of %d lap%s. Dashed: a model that "
                         "replays measured block costs, not a measurement.",
                         rules->repeats, plural(rules->repeats));
  chart->x_label = "Threads";
  chart->x_kind = AXIS_DOUBLING;
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_MARKED);
    for (int size = 0; size < race->size_count; size++) {
      chart_add(chart,
                standing_read(race, &race->measured[size][contender], race->sizes[size], read));
    }
  }
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_DASHED);
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      chart_add(chart, (Datum){.x = MODEL_SIZES[size],
                               .y = read(race, race->modelled[size][contender].total)});
    }
  }
  chart_add_series(chart, label_of("model"), STROKE_DASHED, NEUTRAL);
}

static void time_plot(Chart *chart, const Race *race, const RaceRules *rules) {
  *chart =
      (Chart){.title = label_of("%s: time for %d step%s from t = %s s", race->subject.name.text,
                                rules->steps, plural(rules->steps), number_text(rules->start).text),
              .y_label = "Time (s)",
              .y_kind = AXIS_LOG};
  scaling_plot(chart, race, rules, race_seconds);
}

static void speed_up_plot(Chart *chart, const Race *race, const RaceRules *rules) {
  *chart = (Chart){.title = label_of("%s: speed-up", race->subject.name.text),
                   .y_label = "Speed-up over one thread",
                   .y_kind = AXIS_DOUBLING};
  scaling_plot(chart, race, rules, race_speed_up);
  const double most = fmax(MODEL_THREADS, race_most_threads(race));
  chart_add_series(chart, label_of("ideal"), STROKE_PLAIN, PALE);
  chart_add(chart, (Datum){.x = 1, .y = 1});
  chart_add(chart, (Datum){.x = most, .y = most});
}

static Label median_note(const RaceRules *rules) {
  return label_of("Measured over %d step%s, in the median of %d lap%s.", rules->steps,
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

static void busy_plot(Chart *chart, const Race *race, const RaceRules *rules) {
  const int threads = race_most_threads(race);
  *chart = (Chart){.title = label_of("%s: how busy each thread is", race->subject.name.text),
                   .note = median_note(rules),
                   .y_label = "Time inside blocks (s)"};
  (threads <= MOST_THREADS_AS_BARS ? busy_plot_bars : busy_plot_lines)(chart, race_finals(race),
                                                                       threads);
}

static void overheads_plot(Chart *chart, const Race *race, const RaceRules *rules) {
  static const char *const LOSSES[] = {"serial overhead", "parallel overhead", "imbalance"};
  const int threads = race_most_threads(race);
  *chart = (Chart){.title = label_of("%s: time lost on %d thread%s", race->subject.name.text,
                                     threads, plural(threads)),
                   .note = median_note(rules),
                   .y_label = "Share of the schedule's time (%)"};
  contenders_add_groups(chart);
  for (size_t loss = 0; loss < COUNT_OF(LOSSES); loss++) {
    chart_add_series(chart, label_of("%s", LOSSES[loss]), STROKE_BARS,
                     colour_category(CONTENDER_COUNT + loss));
    for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
      const Breakdown *seconds = &race_finals(race)[contender].median.seconds;
      const double lost[] = {seconds->serial, seconds->parallel,
                             seconds->busiest - seconds->mean_busy};
      chart_add(chart, (Datum){.x = contender, .y = PERCENT * lost[loss] / seconds->total});
    }
  }
}

static void measured_plot(Chart *chart, const Races *races) {
  const RaceRules *rules = &races->rules;
  const int threads = race_most_threads(&races->races[0]);
  *chart = (Chart){.title = label_of("Time for %d step%s on %d thread%s", rules->steps,
                                     plural(rules->steps), threads, plural(threads)),
                   .note = label_of("Measured: the median and range of %d lap%s.", rules->repeats,
                                    plural(rules->repeats)),
                   .x_label = "Scene",
                   .y_label = "Time (s)"};
  for (size_t r = 0; r < races->count; r++) {
    chart_add_group(chart, races->races[r].subject.name);
  }
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    contender_add_series(chart, contender, STROKE_BARS);
    for (size_t r = 0; r < races->count; r++) {
      const Race *race = &races->races[r];
      chart_add(chart, standing_read(race, &race_finals(race)[contender], (double)r, race_seconds));
    }
  }
}

static void excess_plot(Chart *chart, const Race *race, bool bound) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Replay *dealt = &race->dealt[threads];
    const double load = bound ? dealt->listed_bound : dealt->listed_busiest;
    chart_add(chart, (Datum){.x = threads,
                             .y = fmax(PERCENT * (load / dealt->listed_mean - 1), LEAST_EXCESS)});
  }
}

static void balance_plot(Chart *chart, const Races *races) {
  *chart = (Chart){
      .title = label_of("How evenly the active schedule deals the work"),
      .note = label_of("By list length, in the timed steps. The largest block sets the bound. "
                       "Less than %s %% is drawn as that.",
                       number_text(LEAST_EXCESS).text),
      .x_label = "Threads",
      .y_label = "Busiest thread's work over the mean (%)",
      .y_kind = AXIS_LOG};
  for (size_t r = 0; r < races->count; r++) {
    const Race *race = &races->races[r];
    chart_add_series(chart, race->subject.name, STROKE_PLAIN, colour_category(r));
    excess_plot(chart, race, false);
    chart_add_series(chart, (Label){""}, STROKE_DASHED, colour_category(r));
    excess_plot(chart, race, true);
  }
  chart_add_series(chart, label_of("lower bound"), STROKE_DASHED, NEUTRAL);
}

static void particles_plot(Chart *chart, const Races *races) {
  *chart = (Chart){.title = label_of("Active particles over time"),
                   .note = label_of("The schedules are timed from where the lines end."),
                   .x_label = "Simulated time (s)",
                   .y_label = "Active particles",
                   .y_kind = AXIS_LOG};
  for (size_t r = 0; r < races->count; r++) {
    chart_add_series(chart, races->races[r].subject.name, STROKE_PLAIN, colour_category(r));
    headcounts_plot(&races->races[r].headcounts, chart);
  }
}

static bool race_write_charts(const Race *race, const RaceRules *rules,
                              const Experiment *experiment, Error *error) {
  static const struct {
    const char *name;
    void (*plot)(Chart *chart, const Race *race, const RaceRules *rules);
  } CHARTS[] = {{"time", time_plot},
                {"speed-up", speed_up_plot},
                {"busy", busy_plot},
                {"overheads", overheads_plot}};
  bool ok = true;
  for (size_t c = 0; ok && c < COUNT_OF(CHARTS); c++) {
    const Label file = label_of("%s-%s.png", race->subject.name.text, CHARTS[c].name);
    Chart chart;
    CHARTS[c].plot(&chart, race, rules);
    ok = chart_write(&chart, experiment_path(experiment, file).text, error);
  }
  return ok;
}

bool races_write_charts(const Races *races, const Experiment *experiment, Error *error) {
  static const struct {
    const char *name;
    void (*plot)(Chart *chart, const Races *races);
  } CHARTS[] = {
      {"measured", measured_plot}, {"balance", balance_plot}, {"particles", particles_plot}};
  bool ok = true;
  for (size_t c = 0; ok && c < COUNT_OF(CHARTS); c++) {
    Chart chart;
    CHARTS[c].plot(&chart, races);
    ok = chart_write(&chart, experiment_path(experiment, label_of("%s.png", CHARTS[c].name)).text,
                     error);
  }
  for (size_t r = 0; ok && r < races->count; r++) {
    ok = race_write_charts(&races->races[r], &races->rules, experiment, error);
  }
  return ok;
}
