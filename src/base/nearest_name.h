/* Finding the name that a misspelt word was meant to be. */
#pragma once

enum { NEAREST_NAME_SIZE = 64, NEAREST_HINT_SIZE = 2 * NEAREST_NAME_SIZE };

/* Start with `{.word = ...}`, and offer each valid name. */
typedef struct {
  const char *word;
  char name[NEAREST_NAME_SIZE]; /* the best so far; empty while none is near */
  int distance;                 /* from the word to that name */
} Nearest;

typedef struct {
  char text[NEAREST_HINT_SIZE];
} Hint;

/* Of names that are equally near, the first is kept. */
void nearest_offer(Nearest *nearest, const char *name);
/* The end of a message: "; did you mean 'radius'?", or nothing if no name was near. */
Hint nearest_hint(const Nearest *nearest);
