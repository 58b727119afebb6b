/* Lone triangles of the skin: which has each edge, and a tree that halves them again and again. */
#ifndef DRAPE_COLLIDE_TREE_H
#define DRAPE_COLLIDE_TREE_H

#include "collide/skin.h"

/* For the facets from `first` to the last, whose middles are given. False if memory ran out. */
bool triangles_arrange(Skin *skin, size_t first, const Point3 *middles, Part *root);

#endif
