#include "apps/lab/rig.h"

#include "api/driver.h"
#include "grid/exchange/stencil.h"
#include "io/export/obj.h"
#include "render/picture/picture.h"

enum { PICTURE_WIDTH = 960, PICTURE_HEIGHT = 720 };

void rig_init(Rig *rig, Lab *lab, const Fabric *fabric, Outline outline) {
  *rig = (Rig){.lab = lab,
               .scene = {.cloths = &rig->cloth, .cloth_count = 1},
               .cloth = {.name = "specimen",
                         .fabric = *fabric,
                         .outline = outline,
                         .pose = pose_at((Vec3){0}),
                         .pins = rig->pins,
                         .grid_origin = {"the specimen"}}};
}

void rig_bring_to_earth(Rig *rig) {
  rig->scene.gravity = (Vec3){0, 0, -EARTH_GRAVITY};
  rig->scene.air.drag = PLATE_DRAG;
}

void rig_add_pin(Rig *rig, Pin pin) {
  pin.motion = (Motion){rig->strokes[rig->cloth.pin_count], 2};
  rig->pins[rig->cloth.pin_count++] = pin;
}

bool rig_start(Rig *rig, Error *error) {
  rig->sim = drape_sim_create(&rig->scene, rig->lab->threads, error);
  return rig->sim != NULL;
}

void rig_free(Rig *rig) {
  drape_sim_destroy(rig->sim);
  rig->sim = NULL;
}

static bool progress_report(Run *run, Error *error) {
  (void)error;
  Lab *lab = run->context;
  progress_update(&lab->progress, lab->done, "%s", lab->activity.text);
  return true;
}

static bool rig_run(Rig *rig, Run run, Error *error) {
  run.after_step = progress_report;
  run.context = rig->lab;
  return run_drive(&run, error);
}

bool rig_drive(Rig *rig, const Vec3 moves[RIG_MOST_PINS], double seconds, Error *error) {
  const double now = drape_sim_time(rig->sim);
  for (size_t pin = 0; pin < rig->cloth.pin_count; pin++) {
    Keyframe *stroke = rig->strokes[pin];
    stroke[0] = (Keyframe){.time = now, .move = stroke[1].move};
    stroke[1] = (Keyframe){.time = now + seconds, .move = moves[pin]};
  }
  /* Nothing swings in so slow a stroke, so the solver is asked to try it in one step. */
  Sim *sim = rig->sim;
  sim->controls.max_step = sim->state.clock.next_duration = seconds;
  return rig_run(rig, run_to_time(sim, now + seconds), error);
}

void rig_halt(Rig *rig) {
  state_halt(&rig->sim->state);
  rig->sim->state.clock.last_duration = 0;
}

bool rig_settle(Rig *rig, double period, Error *error) {
  Run run;
  const bool ok = run_to_rest(&run, rig->sim, error);
  run.settling.period = fmin(run.settling.period, period);
  return ok && rig_run(rig, run, error);
}

const Material *rig_material(const Rig *rig) {
  return rig->sim->state.grid.pieces[0].material;
}

Vec3 rig_locate(const Rig *rig, double x, double y) {
  const Outline *outline = &rig->cloth.outline;
  const double i = (x + outline->size[WARP] / 2) / outline_spacing(outline, WARP);
  const double j = (y + outline->size[WEFT] / 2) / outline_spacing(outline, WEFT);
  const Site cell = {(int)i, (int)j};
  Stencil stencil;
  stencil_in_cell(&stencil, rig->sim->state.grid.pieces[0].levels, cell, i - cell.i, j - cell.j);
  return stencil_position(&stencil);
}

bool rig_photograph(const Rig *rig, const Obstacle parts[2], double azimuth, Error *error) {
  Surface surface;
  if (!surface_capture(&surface, rig->sim, error)) {
    return false;
  }
  View view = view_default();
  view.width = PICTURE_WIDTH;
  view.height = PICTURE_HEIGHT;
  view.azimuth = azimuth;
  const PictureSpec spec = {.surface = &surface,
                            .obstacles = parts,
                            .obstacle_count = 2,
                            .view = &view,
                            .threads = rig->sim->team.threads};
  const bool ok = obj_write(path_join(rig->lab->folder, "specimen.obj").text, &surface, error) &&
                  picture_write(path_join(rig->lab->folder, "specimen.png").text, &spec, error);
  surface_free(&surface);
  return ok;
}
