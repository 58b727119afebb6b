/* Finding out how a body's file is laid, and where a pattern lies against it. */
#pragma once

#include "base/error.h"

typedef struct {
  double scale; /* m in a unit of the body's file */
  char up;      /* 'y' or 'z' */
  double lift;  /* m by which the pattern is raised */
  double arms;  /* degrees from hanging, of a mannequin that suits the pattern */
  Label findings;
} BodyFrame;

/* `body` is NULL for the mannequin. It is bad input if the pattern has no seams. */
bool body_frame_find(BodyFrame *frame, const char *pattern, const char *body, Error *error);
