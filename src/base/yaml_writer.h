/* Writing a tree as YAML. */
#pragma once

#include <stdio.h>

#include "base/yaml_tree.h"

/* A map's entries each begin a line, and the rest is in flow style. */
void yaml_write(FILE *stream, const YamlNode *map);
/* A text in double quotes. */
void yaml_quote(FILE *stream, const char *text);
