#include "support/run.h"

#include <stdio.h>
#include <stdlib.h>

enum { SCENE_SIZE = 4096, MOST_OVERRIDES = 16 };

/* Something to free when the test ends. */
typedef struct Kept Kept;
struct Kept {
  Kept *next;
  Scene *scene;
  Sim *sim;
  void *array;
};

static const char *method;
static Kept *kept;
static Surface surface;

int run_with_minimize(void **state) {
  (void)state;
  method = "solver.method=minimize";
  return 0;
}

int run_with_explicit(void **state) {
  (void)state;
  method = "solver.method=explicit";
  return 0;
}

int run_with_xpbd(void **state) {
  (void)state;
  method = "solver.method=xpbd";
  return 0;
}

int run_end(void **state) {
  (void)state;
  surface_free(&surface);
  while (kept) {
    Kept *last = kept;
    kept = last->next;
    drape_sim_destroy(last->sim);
    drape_scene_destroy(last->scene);
    free(last->array);
    free(last);
  }
  return 0;
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) {
    abort();
  }
  return memory;
}

static Kept *kept_add(void) {
  Kept *added = allocate(1, sizeof *added);
  added->next = kept;
  return kept = added;
}

void *run_array(size_t count, size_t size) {
  return kept_add()->array = allocate(count, size);
}

const char *scene_write(const char *format, ...) {
  char text[SCENE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  assert_in_range(length, 1, sizeof text - 1);
  return scratch_text("scene.yaml", text);
}

Sim *sim_try(const char *path, const char *setting, int threads, Error *error) {
  const char *overrides[MOST_OVERRIDES + 1] = {"duration=1", method};
  char settings[SCENE_SIZE], *rest = settings;
  snprintf(settings, sizeof settings, "%s", setting ? setting : "");
  for (int k = 2; setting && rest && k < MOST_OVERRIDES; k++) {
    overrides[k] = strsep(&rest, ";");
  }
  Kept *run = kept_add();
  run->scene = drape_scene_load(path, overrides, error);
  assert_ok(run->scene != NULL, error);
  run->sim = drape_sim_create(run->scene, threads, error);
  if (run->sim && threads > 1) { /* a test means all of them, on any machine and for any work */
    Team *team = &run->sim->team;
    team_reconfigure(team, team->max_threads, team->schedule, team->chunk);
  }
  return run->sim;
}

Sim *sim_open(const char *path, const char *setting, int threads) {
  Error error;
  Sim *sim = sim_try(path, setting, threads, &error);
  assert_ok(sim != NULL, &error);
  return sim;
}

Summary advance_to(Sim *sim, double time) {
  Error error;
  assert_ok(drape_sim_advance(sim, time - drape_sim_time(sim), &error), &error);
  return sim_summary(sim);
}

Summary settle(Sim *sim) {
  Error error;
  assert_ok(drape_sim_settle(sim, &error), &error);
  return sim_summary(sim);
}

Vec3 *positions_of(const Sim *sim) {
  _Static_assert(sizeof(Vec3) == 3 * sizeof(double), "positions are read in place");
  void *xyz = run_array(drape_sim_particle_count(sim), sizeof(Vec3));
  drape_sim_positions(sim, xyz);
  return xyz;
}

double furthest_move(const Sim *sim, const Vec3 *earlier) {
  const Vec3 *now = positions_of(sim);
  double furthest = 0;
  for (size_t p = 0; p < drape_sim_particle_count(sim); p++) {
    furthest = worse_of(furthest, vec_length(vec_sub(now[p], earlier[p])));
  }
  return furthest;
}

Vec3 pin_force(const Sim *sim, size_t pin) {
  double force[3];
  assert_true(drape_sim_pin_force(sim, pin, force));
  return (Vec3){force[0], force[1], force[2]};
}

Vec3 obstacle_force(const Sim *sim, size_t obstacle) {
  double force[3];
  assert_true(drape_sim_obstacle_force(sim, obstacle, force));
  return (Vec3){force[0], force[1], force[2]};
}

const Sheet *sheet_of(const Sim *sim, size_t cloth) {
  Error error;
  surface_free(&surface);
  assert_ok(surface_capture(&surface, sim, &error), &error);
  return &surface.sheets[cloth];
}

Peaks peaks_of(const Sim *sim) {
  sheet_of(sim, 0);
  return surface_peaks(&surface);
}

static double distance_to(const Vertex *vertex, double warp, double weft) {
  return hypot(vertex->flat[WARP] - warp, vertex->flat[WEFT] - weft);
}

const Vertex *vertex_near(const Sheet *sheet, double warp, double weft) {
  const Vertex *nearest = sheet->vertices;
  for (const Vertex *v = sheet->vertices; v < sheet->vertices + sheet->vertex_count; v++) {
    if (distance_to(v, warp, weft) < distance_to(nearest, warp, weft)) {
      nearest = v;
    }
  }
  return nearest;
}
