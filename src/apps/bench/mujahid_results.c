/* The paper's Tables 1 to 3 and Figures 12 and 13, as CSV files, charts and one page. */
#include "apps/bench/mujahid.h"
#include "base/array.h"
#include "base/file.h"

/* As printed in Mujahid et al. (2004), from a PRIMEPOWER HPC2500. Times are in seconds. */
static const struct {
  double seconds, most_particles, least_particles;
} PAPER_MESHES[MESH_KIND_COUNT] = {{2940, 5939, 5939}, {829, 5939, 1787}, {176, 400, 400}};

static const struct {
  int threads;
  double serial, parallel, box, speed_up, one_sphere, three_spheres;
} PAPER_TIMES[] = {{1, 11.5, 0.000, 10459.70, 1.00, NAN, NAN},
                   {2, 11.5, 0.024, 5039.45, 2.07, 3664.59, 3865.34},
                   {4, 11.5, 0.050, 2498.97, 4.18, 1864.35, 2004.75},
                   {8, 11.5, 0.080, 1167.61, 8.96, 939.43, 1010.12},
                   {16, 11.5, 0.131, 583.80, 17.91, 478.73, 515.42},
                   {32, 11.5, 0.205, 316.86, 33.01, 233.87, 249.21},
                   {48, 11.5, 0.382, 220.16, 47.50, NAN, NAN},
                   {64, 11.5, 0.457, 168.06, 62.24, 123.68, 128.23},
                   {80, 11.5, 0.588, 145.58, 71.85, 100.77, 104.72}};

/* After its 100 iterations, by scene. */
static const double PAPER_STEPS = 100, PAPER_PARTICLES[] = {45995, 30592, 32832};

enum { MOST_COLUMNS = 10, MOST_ROWS = 9 * VARIANT_COUNT };

typedef struct {
  const char *text; /* or NULL for the number */
  double number;
} Cell;

typedef struct {
  const char *key, *heading;
} PaperColumn;

typedef struct {
  const char *file, *title, *note;
  PaperColumn columns[MOST_COLUMNS + 1]; /* ends with one that has no key */
  Cell rows[MOST_ROWS][MOST_COLUMNS];
  size_t row_count;
} PaperTable;

#define TEXT(value)                                                                                \
  { .text = (value) }
#define NUMBER(value)                                                                              \
  { .number = (double)(value) }
#define ROW_ADD(table, ...)                                                                        \
  memcpy((table)->rows[(table)->row_count++], (Cell[MOST_COLUMNS]){__VA_ARGS__},                   \
         sizeof(Cell[MOST_COLUMNS]))

/* Measured where the machine has the threads. */
typedef struct {
  Breakdown seconds;
  const char *source;
} SourcedTime;

static SourcedTime timing_at(const ScalingStudy *study, int variant, int threads) {
  for (int size = 0; size < study->team_size_count; size++) {
    if (study->team_sizes[size] == threads) {
      return (SourcedTime){study->measured[size][variant].median.seconds, "measured"};
    }
  }
  int size = 0;
  while (MODEL_SIZES[size] < threads) {
    size++;
  }
  return (SourcedTime){study->modelled[size][variant], "model"};
}

static void meshes_tabulate(PaperTable *table, const PaperStudy *study) {
  const Comparison *comparison = study->meshes.list;
  *table = (PaperTable){
      "table-1.csv", "Table 1: fine, adaptive and coarse meshes",
      "The box at 77 x 77 particles. The paper judges quality by a cost that has no counterpart "
      "here, so ours is the distance from the fine result.",
      .columns = {{"mesh", "Mesh"},
                  {"time_s", "Time (s)"},
                  {"paper_time_s", "Paper"},
                  {"speed_up", "Speed-up"},
                  {"paper_speed_up", "Paper"},
                  {"most_particles", "Most particles"},
                  {"paper_most_particles", "Paper"},
                  {"least_particles", "Fewest particles"},
                  {"paper_least_particles", "Paper"},
                  {"distance_m", "Distance (m)"}}};
  for (MeshKind kind = MESH_KIND_FINE; kind < MESH_KIND_COUNT; kind++) {
    const MeshResult *result = &comparison->meshes[kind];
    ROW_ADD(table, TEXT(MESH_KIND_NAMES[kind]), NUMBER(result->seconds),
            NUMBER(PAPER_MESHES[kind].seconds), NUMBER(comparison_speed_up(comparison, kind)),
            NUMBER(PAPER_MESHES[MESH_KIND_FINE].seconds / PAPER_MESHES[kind].seconds),
            NUMBER(result->most_particles), NUMBER(PAPER_MESHES[kind].most_particles),
            NUMBER(result->least_particles), NUMBER(PAPER_MESHES[kind].least_particles),
            NUMBER(result->distance));
  }
}

static void box_tabulate(PaperTable *table, const PaperStudy *study) {
  const ScalingStudy *box = &study->studies.items[BENCH_BOX];
  *table = (PaperTable){"table-2.csv", "Table 2: the box, with active lists",
                        "Our parallel overhead includes the waits of one task for another.",
                        .columns = {{"threads", "Threads"},
                                    {"source", "Source"},
                                    {"serial_s", "Serial overhead (s)"},
                                    {"paper_serial_s", "Paper"},
                                    {"parallel_s", "Parallel overhead (s)"},
                                    {"paper_parallel_s", "Paper"},
                                    {"time_s", "Time (s)"},
                                    {"paper_time_s", "Paper"},
                                    {"speed_up", "Speed-up"},
                                    {"paper_speed_up", "Paper"}}};
  for (size_t k = 0; k < COUNT_OF(PAPER_TIMES); k++) {
    const SourcedTime own = timing_at(box, ACTIVE_VARIANT, PAPER_TIMES[k].threads);
    ROW_ADD(table, NUMBER(PAPER_TIMES[k].threads), TEXT(own.source), NUMBER(own.seconds.serial),
            NUMBER(PAPER_TIMES[k].serial), NUMBER(own.seconds.parallel),
            NUMBER(PAPER_TIMES[k].parallel), NUMBER(own.seconds.total), NUMBER(PAPER_TIMES[k].box),
            NUMBER(study_speed_up(box, own.seconds.total)), NUMBER(PAPER_TIMES[k].speed_up));
  }
}

static void spheres_tabulate(PaperTable *table, const PaperStudy *study) {
  const ScalingStudy *one = &study->studies.items[BENCH_ONE_SPHERE],
                     *three = &study->studies.items[BENCH_THREE_SPHERES];
  *table = (PaperTable){"table-3.csv", "Table 3: the spheres, with active lists",
                        "The paper has no time on one processor for these, and so no speed-up.",
                        .columns = {{"threads", "Threads"},
                                    {"source", "Source"},
                                    {"one_sphere_s", "One sphere (s)"},
                                    {"paper_one_sphere_s", "Paper"},
                                    {"one_sphere_speed_up", "Speed-up"},
                                    {"three_spheres_s", "Three spheres (s)"},
                                    {"paper_three_spheres_s", "Paper"},
                                    {"three_spheres_speed_up", "Speed-up"}}};
  for (size_t k = 0; k < COUNT_OF(PAPER_TIMES); k++) {
    const SourcedTime first = timing_at(one, ACTIVE_VARIANT, PAPER_TIMES[k].threads),
                      second = timing_at(three, ACTIVE_VARIANT, PAPER_TIMES[k].threads);
    ROW_ADD(table, NUMBER(PAPER_TIMES[k].threads), TEXT(first.source), NUMBER(first.seconds.total),
            NUMBER(PAPER_TIMES[k].one_sphere), NUMBER(study_speed_up(one, first.seconds.total)),
            NUMBER(second.seconds.total), NUMBER(PAPER_TIMES[k].three_spheres),
            NUMBER(study_speed_up(three, second.seconds.total)));
  }
}

static void schedules_tabulate(PaperTable *table, const PaperStudy *study) {
  const ScalingStudy *box = &study->studies.items[BENCH_BOX];
  *table = (PaperTable){"figure-12.csv", .columns = {{.key = "schedule"},
                                                     {.key = "threads"},
                                                     {.key = "source"},
                                                     {.key = "time_s"},
                                                     {.key = "speed_up"}}};
  for (int variant = 0; variant < VARIANT_COUNT; variant++) {
    for (size_t k = 0; k < COUNT_OF(PAPER_TIMES); k++) {
      const SourcedTime own = timing_at(box, variant, PAPER_TIMES[k].threads);
      ROW_ADD(table, TEXT(VARIANTS[variant].name), NUMBER(PAPER_TIMES[k].threads), TEXT(own.source),
              NUMBER(own.seconds.total), NUMBER(study_speed_up(box, own.seconds.total)));
    }
  }
}

static void table_write(Results *results, const PaperTable *table) {
  char header[DRAPE_MESSAGE_SIZE];
  int length = 0;
  for (const PaperColumn *column = table->columns; column->key; column++) {
    length += snprintf(header + length, sizeof header - (size_t)length, "%s%s", length ? "," : "",
                       column->key);
  }
  results_table(results, table->file, header);
  for (size_t row = 0; row < table->row_count; row++) {
    for (size_t column = 0; table->columns[column].key; column++) {
      const Cell *cell = &table->rows[row][column];
      cell->text ? results_add(results, "%s", cell->text)
                 : results_add(results, "%g", cell->number);
    }
    results_add(results, "\n");
  }
}

/* The paper's figures are shown as it prints them, and ours to three digits. */
static void cell_show(FILE *page, const Cell *cell, bool papers) {
  const int digits = papers || cell->number >= 1e3 ? 7 : 3;
  const double number = !papers && cell->number >= 1e3 ? round(cell->number) : cell->number;
  fprintf(page, "<td%s>%s", papers ? " class=paper" : "",
          cell->text      ? cell->text
          : isnan(number) ? ""
                          : label_of("%.*g", digits, number).text);
}

static void table_show(FILE *page, const PaperTable *table) {
  fprintf(page, "<h2>%s</h2>\n<p>%s <a href=\"%s\">CSV</a></p>\n<div><table>\n<tr>", table->title,
          table->note, table->file);
  for (const PaperColumn *column = table->columns; column->key; column++) {
    fprintf(page, "<th>%s", column->heading);
  }
  for (size_t row = 0; row < table->row_count; row++) {
    fputs("\n<tr>", page);
    for (size_t column = 0; table->columns[column].key; column++) {
      cell_show(page, &table->rows[row][column],
                strcmp(table->columns[column].heading, "Paper") == 0);
    }
  }
  fputs("\n</table></div>\n", page);
}

/* The machines are twenty years apart, so the paper's times are scaled to ours on one thread. */
static Chart schedules_chart(const ScalingStudies *studies) {
  const ScalingStudy *box = &studies->items[BENCH_BOX];
  const double alone = box->measured[0][ACTIVE_VARIANT].median.seconds.total;
  Chart chart = study_time_chart(box, &studies->settings);
  chart.title = label_of("Figure 12: the box under each schedule");
  chart_add_series(&chart, label_of("paper, scaled"), STROKE_POINTS, (Colour)COLOUR_HEX(0x20242a));
  for (size_t k = 0; k < COUNT_OF(PAPER_TIMES); k++) {
    chart_add(&chart, (Datum){.x = PAPER_TIMES[k].threads, .y = alone / PAPER_TIMES[k].speed_up});
  }
  return chart;
}

static Chart particles_chart(const ScalingStudies *studies, Results *results) {
  Chart chart = {.title = label_of("Figure 13: the mesh coarsens"),
                 .note =
                     label_of("The points are the paper's, after its %g iterations.", PAPER_STEPS),
                 .x_label = "Step",
                 .y_label = "Active particles",
                 .y_kind = AXIS_LOG};
  results_table(results, "figure-13.csv", "scene,step,time_s,active_particles");
  for (size_t r = 0; r < MIN(studies->count, COUNT_OF(PAPER_PARTICLES)); r++) {
    const ScalingStudy *study = &studies->items[r];
    chart_add_series(&chart, study->input.name, STROKE_PLAIN, colour_category(r));
    for (size_t step = 0; step < study->timed.count; step++) {
      const ParticleCount *count = &study->timed.items[step];
      chart_add(&chart, (Datum){.x = (double)step, .y = (double)count->particles});
      results_add(results, "%s,%zu,%g,%zu\n", study->input.name.text, step, count->time,
                  count->particles);
    }
    chart_add_series(&chart, (Label){""}, STROKE_POINTS, colour_category(r));
    chart_add(&chart, (Datum){.x = PAPER_STEPS, .y = PAPER_PARTICLES[r]});
  }
  return chart;
}

static void page_begin(FILE *page, const ScalingStudies *studies) {
  const ScalingStudy *box = studies->items;
  fprintf(page,
          "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
          "<meta name=viewport content=\"width=device-width\">\n"
          "<title>Active lists against OpenMP's schedules</title>\n"
          "<style>body{font:16px/1.5 system-ui,sans-serif;max-width:60em;margin:2em auto;"
          "padding:0 1em;color:#20242a}div{overflow-x:auto}table{border-collapse:collapse}"
          "td,th{padding:.2em .7em;text-align:right;border-bottom:1px solid #dde}"
          ".paper{color:#6b7079;background:#f4f5f7}img{max-width:100%%}</style>\n"
          "<h1>Active lists against OpenMP's schedules</h1>\n"
          "<p>The experiments of A. Mujahid and others, \"Parallel cloth simulation with adaptive "
          "mesh refinement and coarsening using OpenMP on Fujitsu HPC2500\" (2004), repeated by "
          "drape %s. Each scene starts from %zu active particles, and is timed for %d steps. "
          "Times were measured on up to %d threads. Those marked \"model\" are a replay of "
          "measured tasks, which knows nothing of caches or NUMA.</p>\n",
          drape_version(), box->history.items[0].particles, studies->settings.steps,
          study_most_threads(box));
}

static const char PAGE_END[] =
    "<h2>Figure 12: schedules</h2>\n<p>OpenMP's schedules loop over all blocks, empty ones too. "
    "The "
    "paper gives numbers only for active lists; they are scaled here to our time on one thread. It "
    "ranks the others as dynamic, guided, static. <a href=\"figure-12.csv\">CSV</a></p>\n"
    "<img src=\"figure-12.png\" alt=\"Time against threads, for each schedule\">\n"
    "<h2>Figure 13: active particles</h2>\n<p><a href=\"figure-13.csv\">CSV</a></p>\n"
    "<img src=\"figure-13.png\" alt=\"Active particles against steps, for each scene\">\n";

bool paper_study_write(const PaperStudy *study, const char *folder, Error *error) {
  static void (*const TABULATE[])(PaperTable * table, const PaperStudy *study) = {
      meshes_tabulate, box_tabulate, spheres_tabulate, schedules_tabulate};
  AtomicFile page;
  if (!file_begin(&page, path_join(folder, "index.html").text, error)) {
    return false;
  }
  Results results = {.folder = folder};
  page_begin(page.stream, &study->studies);
  for (size_t t = 0; t < COUNT_OF(TABULATE); t++) {
    PaperTable table;
    TABULATE[t](&table, study);
    table_write(&results, &table);
    if (table.title) {
      table_show(page.stream, &table);
    }
  }
  fputs(PAGE_END, page.stream);
  results_chart(&results, schedules_chart(&study->studies), "figure-12.png");
  results_chart(&results, particles_chart(&study->studies, &results), "figure-13.png");
  if (!results_end(&results, error)) {
    file_abandon(&page);
    return false;
  }
  return file_commit(&page, error);
}
