#include "base/nearest_name.h"

#include <stdio.h>
#include <string.h>

#include "base/scalar.h"
#include "base/utf8.h"

enum {
  CASE_COST = 1, /* the right letter in the wrong case */
  SWAP_COST = 3, /* two letters in the wrong order */
  EDIT_COST = 4, /* a letter added, dropped or changed */
  LETTERS_PER_EDIT = 3,
  SHORTEST_PART = 3, /* letters: fewer turn up inside other words by chance */
};

static int change_cost(char a, char b) {
  if (a == b) {
    return 0;
  }
  return utf8_lower(a) == utf8_lower(b) ? CASE_COST : EDIT_COST;
}

/* Optimal string alignment (Damerau-Levenshtein): cost[i][j] turns a[0..i) into b[0..j). */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
  int cost[NEAREST_NAME_SIZE][NEAREST_NAME_SIZE] = {{0}};
  for (int i = 0; i <= a_length; i++) {
    for (int j = 0; j <= b_length; j++) {
      int best = (i + j) * EDIT_COST;
      if (i > 0 && j > 0) {
        const int changed = cost[i - 1][j - 1] + change_cost(a[i - 1], b[j - 1]);
        best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + EDIT_COST, changed);
      }
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = MIN(best, cost[i - 2][j - 2] + SWAP_COST);
      }
      cost[i][j] = best;
    }
  }
  return cost[a_length][b_length];
}

/* As "denim" is part of "cotton-denim". */
static bool word_is_part(const char *part, const char *whole) {
  return strlen(part) >= SHORTEST_PART && strstr(whole, part);
}

void nearest_offer(Nearest *nearest, const char *name) {
  const char *word = nearest->word;
  const int word_length = (int)strnlen(word, NEAREST_NAME_SIZE);
  const int name_length = (int)strnlen(name, NEAREST_NAME_SIZE);
  if (word_length == NEAREST_NAME_SIZE || name_length == NEAREST_NAME_SIZE) {
    return;
  }
  const int distance = edit_distance(word, word_length, name, name_length);
  const int edits_allowed = (word_length + 1) / LETTERS_PER_EDIT;
  const bool near = distance <= edits_allowed * EDIT_COST + word_length * CASE_COST ||
                    word_is_part(word, name) || word_is_part(name, word);
  if (near && (!nearest->name[0] || distance < nearest->distance)) {
    memcpy(nearest->name, name, (size_t)name_length + 1);
    nearest->distance = distance;
  }
}

Hint nearest_hint(const Nearest *nearest) {
  Hint hint = {""};
  if (nearest->name[0]) {
    snprintf(hint.text, sizeof hint.text, "; did you mean '%s'?", nearest->name);
  }
  return hint;
}
