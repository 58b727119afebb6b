/* The checkpoint in a run's output folder. */
#ifndef DRAPE_IO_OUTPUT_RESUMPTION_H
#define DRAPE_IO_OUTPUT_RESUMPTION_H

#include "io/checkpoint/checkpoint.h"
#include "io/output/recorder.h"

/* It must not move. Free its checkpoint even after a failure, and as soon as that is taken in. */
typedef struct {
  Path path;
  bool found; /* a checkpoint is there */
  bool resumes;
  Checkpoint checkpoint; /* if it resumes */
  Scene scene; /* the one to run: it shares the given one's arrays, but has the checkpoint's SIMD */
} Resumption;

/* Looks in the folder, and reads its checkpoint if `resume` is set. Otherwise it is bad input if
 * someone else's file has that name. */
bool resumption_open(Resumption *resumption, const RunIdentity *identity, const char *folder,
                     bool resume, Error *error);
/* Claims the folder. A run that does not resume also removes the checkpoint of the last. */
bool resumption_claim(const Resumption *resumption, Recorder *recorder, size_t kept_frames,
                      Error *error);
/* Removes the checkpoint of a run that is complete. */
void resumption_finish(const Resumption *resumption);

/* Writes or reads a simulation, its recorder, and the seconds that both have taken. The recorder
 * must have joined the folder. */
bool recording_serialize(Sim *sim, Recorder *recorder, Timing *timing, const Section *section,
                         Error *error);

#endif
