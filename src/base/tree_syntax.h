/* Faults in YAML's syntax, in the form of every other message. */
#ifndef DRAPE_BASE_TREE_SYNTAX_H
#define DRAPE_BASE_TREE_SYNTAX_H

#include <yaml.h>

#include "base/text.h"
#include "base/tree.h"

/* For a parser that has failed on `text`, whose first line is at `start`. Returns false. */
bool syntax_fail(const yaml_parser_t *parser, const Text *text, Place start, Error *error);
/* Refuses %TAG. No tag is read, and libyaml's time grows with the square of their number. */
bool syntax_check_directives(const Text *text, Place start, Error *error);

#endif
