#include "apps/bench/growth.h"

#include <stdlib.h>

#include "base/scalar.h"
#include "sim/summary.h"

const char *const MESHING_NAMES[MESHING_COUNT] = {"uniform", "adaptive"};

/* The grid is halved for as long as that leaves this many cells along its longer side. */
enum { FEWEST_CELLS = 32 };
/* For the progress shown: about how many times as long each grid takes as the one before, and the
 * uniform mesh's share of that. */
static const double TIME_RATIO = 8, UNIFORM_SHARE = 0.75;

typedef struct {
  Run run;
  Progress *progress;
  Label name;
  MeshCost *cost;
} CostedRun;

static bool step_record(Run *run, Error *error) {
  (void)error;
  const CostedRun *own = (const CostedRun *)run;
  const State *state = &run->sim->state;
  MeshCost *cost = own->cost;
  const size_t iterations = (size_t)state->counts.iterations;
  cost->updates += (double)(iterations - cost->iterations) * (double)state->grid.active_particles;
  cost->iterations = iterations;
  cost->steps = (size_t)state->counts.steps;
  cost->seconds = run->seconds;
  progress_update(own->progress, run_progress(run), "%s, t = %.4f s", own->name.text,
                  state->clock.time);
  return true;
}

static bool mesh_run(CostGrowth *growth, int number, Meshing meshing, const Experiment *experiment,
                     Error *error) {
  GridCosts *grid = &growth->grids[number];
  Scene scene;
  if (!bench_scene_coarsen(&scene, &growth->input, 1 << (growth->count - 1 - number),
                           meshing == MESHING_ADAPTIVE, error)) {
    return false;
  }
  memcpy(grid->grid, scene.cloths[0].outline.particles, sizeof grid->grid);
  grid->particles = 0;
  for (size_t c = 0; c < scene.cloth_count; c++) {
    grid->particles += outline_particle_count(&scene.cloths[c].outline);
  }
  Sim *sim = drape_sim_create(&scene, experiment->threads, error);
  CostedRun costed = {
      run_to_time(sim, scene.duration), experiment->progress,
      label_of("%d x %d, %s", grid->grid[WARP], grid->grid[WEFT], MESHING_NAMES[meshing]),
      &grid->costs[meshing]};
  costed.run.after_step = step_record;
  const bool ok = sim && run_drive(&costed.run, error);
  if (ok) {
    growth->threads = sim->team.max_threads;
    costed.cost->centre = sim_summary(sim).centre;
  }
  drape_sim_destroy(sim);
  free(scene.cloths);
  return ok;
}

static void table_write(Results *results, const CostGrowth *growth) {
  results_table(results, "scaling.csv",
                "scene,grid,particles,mesh,threads,time_s,speed_up,steps,iterations,"
                "mean_active_particles,s_per_particle_iteration,centre_shift_m");
  for (const GridCosts *grid = growth->grids; grid < growth->grids + growth->count; grid++) {
    for (Meshing meshing = MESHING_UNIFORM; meshing < MESHING_COUNT; meshing++) {
      const MeshCost *cost = &grid->costs[meshing];
      results_add(results, "%s,%s,%zu,%s,%d,", growth->input.name.text,
                  label_of("%dx%d", grid->grid[WARP], grid->grid[WEFT]).text, grid->particles,
                  MESHING_NAMES[meshing], growth->threads);
      results_add(results, "%g,%g,%zu,%zu,%g,%g,%g\n", cost->seconds, grid_speed_up(grid, meshing),
                  cost->steps, cost->iterations, round(cost->updates / (double)cost->iterations),
                  mesh_unit_cost(cost), grid_centre_shift(grid, meshing));
    }
  }
}

typedef enum { MEASURE_TIME, MEASURE_STEPS, MEASURE_ITERATIONS, MEASURE_COUNT } CostMeasure;

static void chart_make(Results *results, const CostGrowth *growth, CostMeasure measure) {
  static const char *const NAMES[MEASURE_COUNT] = {"time", "steps", "iterations"};
  static const char *const LABELS[MEASURE_COUNT] = {"Time (s)", "Steps", "Iterations"};
  const char *scene = growth->input.name.text;
  Chart chart = {.title = label_of("%s: %s to simulate %s s", scene, NAMES[measure],
                                   number_text(growth->input.scene->duration).text),
                 .x_label = "Particles of the finest grid",
                 .y_label = LABELS[measure],
                 .x_kind = AXIS_LOG,
                 .y_kind = measure == MEASURE_TIME ? AXIS_LOG : AXIS_LINEAR};
  for (Meshing meshing = MESHING_UNIFORM; meshing < MESHING_COUNT; meshing++) {
    chart_add_series(&chart, label_of("%s", MESHING_NAMES[meshing]), STROKE_MARKED,
                     colour_category(meshing));
    for (const GridCosts *grid = growth->grids; grid < growth->grids + growth->count; grid++) {
      const MeshCost *cost = &grid->costs[meshing];
      const double values[MEASURE_COUNT] = {cost->seconds, (double)cost->steps,
                                            (double)cost->iterations};
      chart_add(&chart, (Datum){.x = (double)grid->particles, .y = values[measure]});
    }
  }
  results_chart(results, chart, label_of("%s-scaling-%s.png", scene, NAMES[measure]).text);
}

static int grid_count(const Scene *scene) {
  const int *particles = scene->cloths[0].outline.particles;
  const int cells = MAX(particles[WARP], particles[WEFT]) - 1;
  int count = 1;
  while (count < MOST_GRIDS && cells >> count >= FEWEST_CELLS) {
    count++;
  }
  return count;
}

bool cost_growth_run(CostGrowth *growth, const Experiment *experiment, Error *error) {
  *growth = (CostGrowth){0};
  if (!bench_scene_load(&growth->input, experiment, &BENCH_SCENES[BENCH_BOX],
                        (const char *const[]){"cloths.0.particles=513", "duration=0.3", NULL},
                        error) ||
      !bench_scene_check_duration(&growth->input, "grids", error) ||
      !folder_prepare(experiment->folder, error)) {
    return false;
  }
  growth->count = grid_count(growth->input.scene);
  for (int number = 0; number < growth->count; number++) {
    const double to = pow(TIME_RATIO, number + 1 - growth->count);
    const double from = number > 0 ? to / TIME_RATIO : 0;
    const double starts[MESHING_COUNT + 1] = {from, from + UNIFORM_SHARE * (to - from), to};
    for (Meshing meshing = MESHING_UNIFORM; meshing < MESHING_COUNT; meshing++) {
      progress_set_stage(experiment->progress, starts[meshing], starts[meshing + 1]);
      if (!mesh_run(growth, number, meshing, experiment, error)) {
        return false;
      }
    }
  }
  Results results = {.folder = experiment->folder};
  table_write(&results, growth);
  for (CostMeasure measure = MEASURE_TIME; measure < MEASURE_COUNT; measure++) {
    chart_make(&results, growth, measure);
  }
  return results_end(&results, error);
}

void cost_growth_free(CostGrowth *growth) {
  drape_scene_destroy(growth->input.scene);
}
