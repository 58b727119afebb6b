#include "apps/lab/rig.h"

#include "grid/exchange/stencil.h"
#include "io/export/obj.h"
#include "render/picture/picture.h"
#include "sim/settling.h"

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

static void rig_report(const Rig *rig) {
  if (rig->lab->watch) {
    rig->lab->watch(rig->lab);
  }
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
  while (drape_sim_time(rig->sim) < now + seconds) {
    if (!sim_step(rig->sim, now + seconds, error)) {
      return false;
    }
    rig_report(rig);
  }
  return true;
}

void rig_halt(Rig *rig) {
  state_halt(&rig->sim->state);
  rig->sim->state.clock.last_duration = 0;
}

bool rig_settle(Rig *rig, double period, Error *error) {
  Settling settling;
  bool ok = settling_begin(&settling, rig->sim, error);
  settling.period = fmin(settling.period, period);
  while (ok && !settling.at_rest) {
    ok = settling_step(&settling, INFINITY, error);
    rig_report(rig);
  }
  return ok;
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

bool rig_photograph(const Rig *rig, Props props, double azimuth, Error *error) {
  Surface surface;
  if (!surface_capture(&surface, rig->sim, error)) {
    return false;
  }
  View view = view_default();
  view.width = PICTURE_WIDTH;
  view.height = PICTURE_HEIGHT;
  view.azimuth = azimuth;
  const PictureSpec spec = {.surface = &surface,
                            .obstacles = props.list,
                            .obstacle_count = props.count,
                            .view = &view,
                            .threads = rig->sim->team.threads};
  const bool ok = obj_write(lab_path(rig->lab, "specimen.obj").text, &surface, error) &&
                  picture_write(lab_path(rig->lab, "specimen.png").text, &spec, error);
  surface_free(&surface);
  return ok;
}
