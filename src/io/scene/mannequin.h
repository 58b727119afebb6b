/* A figure made of capsules, which stands on z = 0, faces -y, and may walk that way. */
#pragma once

#include "model/obstacle.h"

enum { MANNEQUIN_PARTS = 19, MANNEQUIN_KEYS_A_SECOND = 30 };

typedef struct {
  double height; /* m */
  double girth;  /* 1 for the standard figure */
  double arms;   /* rad from the vertical */
  double speed;  /* m/s; 0 to stand */
  double start;  /* s: when it sets off */
} Mannequin;

/* Sets the shapes, poses and motions, up to `duration`. False if memory ran out. */
bool mannequin_make(const Mannequin *mannequin, double duration, Obstacle parts[MANNEQUIN_PARTS]);
