/* The CSV files of the scheduling experiment. docs/scheduling.md explains their columns. */
#include "apps/bench/schedules.h"
#include "base/array.h"
#include "io/export/csv.h"

#define KEY_COLUMNS "scene,schedule,threads"
#define BREAKDOWN_COLUMNS                                                                          \
  "source,time_s,speed_up,imbalance,mean_busy_s,busiest_s,serial_s,parallel_s"

static void key_write(Csv *csv, const Race *race, int contender, int threads) {
  csv_text(csv, race->subject.name.text);
  csv_text(csv, CONTENDERS[contender].name);
  csv_count(csv, (size_t)threads);
}

static void breakdown_write(Csv *csv, const Race *race, const char *source,
                            const Breakdown *seconds) {
  csv_text(csv, source);
  csv_number(csv, seconds->total);
  csv_number(csv, race_speed_up(race, seconds->total));
  csv_number(csv, breakdown_imbalance(seconds));
  csv_number(csv, seconds->mean_busy);
  csv_number(csv, seconds->busiest);
  csv_number(csv, seconds->serial);
  csv_number(csv, seconds->parallel);
}

static void measured_write(Csv *csv, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < race->size_count; size++) {
      const Standing *standing = &race->measured[size][contender];
      key_write(csv, race, contender, race->sizes[size]);
      breakdown_write(csv, race, "measured", &standing->median.seconds);
      csv_number(csv, standing->least);
      csv_number(csv, standing->most);
      csv_count(csv, standing->median.iterations);
      csv_count(csv, standing->median.sweeps);
      csv_end_row(csv);
    }
  }
}

static void model_write(Csv *csv, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < MODEL_SIZE_COUNT; size++) {
      key_write(csv, race, contender, MODEL_SIZES[size]);
      breakdown_write(csv, race, "model", &race->modelled[size][contender]);
      csv_end_row(csv);
    }
  }
}

static void busy_write(Csv *csv, const Race *race) {
  for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
    for (int size = 0; size < race->size_count; size++) {
      for (int thread = 0; thread < race->sizes[size]; thread++) {
        key_write(csv, race, contender, race->sizes[size]);
        csv_count(csv, (size_t)thread);
        csv_number(csv, race->measured[size][contender].median.busy[thread]);
        csv_end_row(csv);
      }
    }
  }
}

static void balance_write(Csv *csv, const Race *race) {
  for (int threads = 2; threads <= MODEL_THREADS; threads++) {
    const Replay *dealt = &race->dealt[threads];
    key_write(csv, race, ACTIVE_CONTENDER, threads);
    csv_number(csv, dealt->listed_busiest / dealt->listed_mean);
    csv_number(csv, dealt->listed_bound / dealt->listed_mean);
    csv_number(csv, dealt->deal_seconds);
    csv_end_row(csv);
  }
}

static void particles_write(Csv *csv, const Race *race) {
  for (size_t k = 0; k < race->headcounts.count; k++) {
    csv_text(csv, race->subject.name.text);
    csv_number(csv, race->headcounts.items[k].time);
    csv_count(csv, race->headcounts.items[k].particles);
    csv_end_row(csv);
  }
}

bool races_write_tables(const Races *races, const Experiment *experiment, Error *error) {
  static const struct {
    const char *name, *header;
    void (*write)(Csv *csv, const Race *race);
  } TABLES[] = {{"measured", KEY_COLUMNS "," BREAKDOWN_COLUMNS ",least_s,most_s,iterations,sweeps",
                 measured_write},
                {"model", KEY_COLUMNS "," BREAKDOWN_COLUMNS, model_write},
                {"busy", KEY_COLUMNS ",thread,busy_s", busy_write},
                {"balance", KEY_COLUMNS ",imbalance,lower_bound,deal_s", balance_write},
                {"particles", "scene,time_s,active_particles", particles_write}};
  for (size_t t = 0; t < COUNT_OF(TABLES); t++) {
    const Path path = experiment_path(experiment, label_of("%s.csv", TABLES[t].name));
    Csv csv;
    if (!csv_begin(&csv, path.text, TABLES[t].header, error)) {
      return false;
    }
    for (size_t r = 0; r < races->count; r++) {
      TABLES[t].write(&csv, &races->races[r]);
    }
    if (!csv_commit(&csv, error)) {
      return false;
    }
  }
  return true;
}
