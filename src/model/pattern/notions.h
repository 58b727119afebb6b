/* Notions: what is sewn on to a garment, or pressed into it, besides the seams between its edges.
 * Each becomes springs between points of the cloth. docs/notions.md has their laws. */
#pragma once

#include "model/pattern/pattern.h"

typedef enum {
  NOTION_TOPSTITCHING, /* holds one layer on another, along a line */
  NOTION_BUTTON,       /* does so at a point */
  NOTION_ELASTIC,
  NOTION_HEM, /* or a seam's allowance: stiff in bending */
  NOTION_FOLD,
} NotionKind;

typedef struct {
  NotionKind kind;
  RingSpan sides[2]; /* the second is for topstitching; a button has only their pieces */
  Flat places[2];    /* of a button */
  double slack;      /* elastic: its own length, as a share of the span's */
  double stiffness;  /* elastic: N for a strain of 1. A hem: how many times as stiff as its cloth */
  double angle;      /* rad: of a fold, positive if the face is inside it */
  size_t source;     /* as a Seam's */
} Notion;

typedef LIST(Notion) Notions;

/* Its site is the cell that carries it. */
typedef struct {
  uint32_t piece;
  BandPoint point;
} ClothPoint;

enum { SPRING_POINTS = 3 };

/* It acts on a sum of points: the second less the first; or, to bend, first - 2 second + third. */
typedef struct {
  const Notion *notion;
  ClothPoint points[SPRING_POINTS];
  double length; /* m: of the sum on flat cloth; of a fold's, when it is folded */
  double width;  /* m of the notion that it stands for */
} NotionSpring;

typedef LIST(NotionSpring) NotionSprings;

static inline bool notion_joins(NotionKind kind) {
  return kind == NOTION_TOPSTITCHING || kind == NOTION_BUTTON;
}

static inline bool notion_bends(NotionKind kind) {
  return kind == NOTION_HEM || kind == NOTION_FOLD;
}

/* A piece that has been trimmed. It owns nothing. */
typedef struct {
  const Pattern *pattern;
  const Outline *outline;
} CutPiece;

/* Adds the springs of a notion that lies on these pieces. False if memory ran out. */
bool notion_sample(const Notion *notion, const CutPiece pieces[2], NotionSprings *springs);
