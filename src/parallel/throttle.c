#include "parallel/throttle.h"

#include <math.h>

#include "base/scalar.h"

/* In seconds. A verdict takes many of the kernel's time slices. */
static const double WATCHING_TIME = 0.1, LEAST_PAUSE = 1, MOST_PAUSE = 8;

void throttle_update(Throttle *throttle, RegionReport region) {
  if (throttle->limit > 0 && region.ended >= throttle->next_try) {
    *throttle = (Throttle){.pause = throttle->pause};
    return;
  }
  if (region.threads == 1) {
    return;
  }
  throttle->watched += region.seconds;
  throttle->starved += region.seconds * region.starved;
  if (throttle->watched < WATCHING_TIME) {
    return;
  }
  const int starved = (int)lround(throttle->starved / throttle->watched);
  throttle->watched = throttle->starved = 0;
  if (starved > 0) {
    if (throttle->limit == 0) {
      throttle->pause = clamp(2 * throttle->pause, LEAST_PAUSE, MOST_PAUSE);
    }
    throttle->limit = MAX(region.threads - starved, region.threads / 2);
    throttle->next_try = region.ended + throttle->pause;
  } else if (throttle->limit == 0) {
    throttle->pause = 0;
  }
}
