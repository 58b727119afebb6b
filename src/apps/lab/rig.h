/* One specimen in an instrument: a scene that is built in place, and its simulation.
 *
 * The specimen lies flat and centred, with its warp along x, on a uniform grid. It starts in a
 * weightless vacuum. A rig must stay at one address. */
#ifndef DRAPE_APPS_LAB_RIG_H
#define DRAPE_APPS_LAB_RIG_H

#include "apps/lab/lab.h"
#include "sim/sim.h"
#include "sim/surface.h"

enum { RIG_MOST_PINS = 5 };

typedef struct {
  Lab *lab;
  Scene scene;
  Cloth cloth;
  Pin pins[RIG_MOST_PINS];
  Keyframe strokes[RIG_MOST_PINS][2]; /* each pin's present stroke: from, and to */
  Sim *sim;
} Rig;

void rig_init(Rig *rig, Lab *lab, const Fabric *fabric, Outline outline);
/* Adds gravity and still air. */
void rig_bring_to_earth(Rig *rig);
/* Pins are numbered from 0 as they are added. A particle obeys the first that holds it. */
void rig_add_pin(Rig *rig, Pin pin);
bool rig_start(Rig *rig, Error *error);
void rig_free(Rig *rig);

/* Takes each pin straight to `moves[pin]`, which is from its starting place. */
bool rig_drive(Rig *rig, const Vec3 moves[RIG_MOST_PINS], double seconds, Error *error);
/* Stops the specimen. The next stroke then begins in short steps, as the first did. */
void rig_halt(Rig *rig);
/* `period` is that of the specimen's slowest swing, if that is quicker than a pendulum's. */
bool rig_settle(Rig *rig, double period, Error *error);

const Material *rig_material(const Rig *rig);
/* Where the cloth with these flat coordinates now is. */
Vec3 rig_locate(const Rig *rig, double x, double y);

/* Writes specimen.png, from this side as a View has it, and specimen.obj. The parts of the
 * instrument are only for the picture. */
bool rig_photograph(const Rig *rig, const Obstacle parts[2], double azimuth, Error *error);

static inline Pose pose_at(Vec3 position) {
  return (Pose){rotation_from_angles((Vec3){0}), position};
}

#endif
