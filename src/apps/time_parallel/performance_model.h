/* A model of a run: the partitioner on a simulated clock, with no cloth and no MPI. Messages take
 * no time, and all ranks are equally fast. */
#pragma once

#include "apps/time_parallel/partition.h"

/* A coarse frame takes 1 s on average. */
typedef struct {
  size_t frames;
  double ratio;    /* K, on average */
  double swing;    /* share by which both costs rise and fall, as contact comes and goes */
  double drift;    /* share by which K rises from the start to the middle, and on to the end */
  double noise;    /* share by which each frame's costs stray, at random */
  double recovery; /* fine frames' worth of time that each segment but the first begins with */
} CostModel;

typedef struct {
  double speed_up; /* over one rank that makes every fine frame */
  double ratio;    /* the cost of all fine frames over that of all coarse ones */
  size_t segments;
} Prediction;

bool speed_up_predict(Prediction *prediction, const CostModel *model, PartitionRule rule,
                      size_t ranks, Error *error);

/* The paper's speed-ups at constant costs: with uniform cuts (5.4), and with balanced ones (5.6).
 * By 5.11 they rise in this order, and stay below K. */
double speed_up_uniform(double ratio, size_t ranks);
double speed_up_balanced(double ratio, size_t ranks);

/* Writes projection.csv and its charts, for 2 to 512 ranks. */
bool performance_model_write(const char *folder, Error *error);
