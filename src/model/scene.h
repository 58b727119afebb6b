/* A scene file as a checked description, in SI units. docs/scenes.md lists the keys. */
#pragma once

#include "base/diagnostics.h"
#include "model/obstacle.h"
#include "model/output_settings.h"
#include "model/pattern/arrangement.h"
#include "model/pattern/notions.h"
#include "model/settings.h"

/* In place of a coefficient of friction: the fabric's own. */
enum { FRICTION_OF_FABRIC = -1 };

/* By Shape, and ending in NULL. */
extern const char *const SHAPE_NAMES[];

typedef enum { PIN_LEFT, PIN_RIGHT, PIN_BOTTOM, PIN_TOP, PIN_POINT, PIN_CLAMP, PIN_EDGE } PinPlace;

typedef struct {
  PinPlace place;        /* the first four are also the numbers of a rectangle's edges */
  int edge;              /* those and PIN_EDGE: its number in the pattern */
  double at[YARN_COUNT]; /* PIN_POINT: in the pattern, inside the outline */
  Outline clamp;         /* PIN_CLAMP: the shape that it grips, centred on `at`; it has no grid */
  Motion motion;
  Origin origin;
} Pin;

typedef struct {
  char name[FABRIC_NAME_SIZE];
  Fabric fabric; /* complete: every value that its laws need is there */
  Pattern pattern;
  Outline outline;
  Trim *trim; /* the outline's, if it is free */
  Arrangement arrangement;
  Pose pose;     /* takes the arrangement to the world */
  Vec3 velocity; /* m/s */
  Pin *pins;     /* [pin_count] */
  size_t pin_count;
  Origin origin;
  Origin grid_origin;  /* of `particles` or `spacing` */
  bool states_grid;    /* by one of those; otherwise it is chosen to suit the fabric */
  GridSize plain_grid; /* as stated; or the default, before the fabric is considered */
  size_t entry;        /* in the scene file's list; a garment's pieces share one */
} Cloth;

static const double PLATE_DRAG = 1.2; /* face on */

typedef struct {
  double drag; /* drag coefficient of a flat plate; 0 is vacuum */
  Vec3 wind;   /* m/s */
} Air;

typedef struct drape_scene {
  bool until_rest;
  double duration; /* s, unless until_rest */
  double fps;
  Vec3 gravity; /* m/s2 */
  Air air;
  AdaptSettings adapt;
  SelfCollision self_collision;
  SolverSettings solver;
  Cloth *cloths; /* [cloth_count], at least one */
  size_t cloth_count;
  Seams seams;
  LIST(Origin) seam_origins; /* by Seam.source */
  Stitches stitches;
  Notions notions;
  NotionSprings notion_springs;
  bool dresses;        /* it has pieces from a pattern file */
  Obstacle *obstacles; /* [obstacle_count] */
  size_t obstacle_count;
  OutputSettings output;
  Warning *warnings; /* [warning_count] */
  size_t warning_count;
  char *identity; /* the text that a checkpoint must match */
  Origin duration_origin, solver_origin;
} Scene;
