/* The forces that make legs meet. One is the paper's tracking constraint: it holds the fine cloth's
 * local averages to the coarse run's, and leaves folds free. The other acts only just before a cut,
 * and draws each particle to where the next leg starts. */
#ifndef DRAPE_APPS_TIME_PARALLEL_TRACKING_H
#define DRAPE_APPS_TIME_PARALLEL_TRACKING_H

#include "api/driver.h"
#include "apps/time_parallel/route.h"

/* The state that a leg must arrive at. */
typedef struct {
  double time;            /* s */
  const Lattice *lattice; /* of every particle */
  const Phase *phases;    /* NULL if there is no goal yet */
} Goal;

typedef struct {
  ExternalForce guide;
  Sim *sim;
  const Route *route;
  Goal goal;
  Lattice patches; /* each node is the peak of a tent, under which an average is taken */
  double *areas;   /* [patches.node_count]: the sum of the weights in each average */
  Phase *lags;     /* [patches.node_count]: the coarse average less the fine one */
  Phase *fine;     /* [route->lattice.node_count] */
  Phase *coarse;   /* likewise: the route now, or its change from the goal's time to now */
  bool closing;    /* on the goal, in this step */
} Tracker;

/* Free it even after a failure. */
bool tracker_init(Tracker *tracker, Sim *sim, const Route *route, Error *error);
void tracker_free(Tracker *tracker);

/* A run to the time `end` under the forces. The route must be known up to then, and for the goal's
 * time. */
Run tracker_run(Tracker *tracker, double end);

/* How many seconds before its time a goal begins to draw the cloth. */
double tracker_approach(const Sim *sim);

#endif
