/* Keeps layers of the basted cloth apart, as spheres round their vertices. */
#pragma once

#include "sim/basting/basted_mesh.h"

typedef struct {
  LIST(uint64_t) across_seams; /* pairs of vertices that are near along the sewn cloth, in order */
  bool *passing;               /* [pieces][pieces]: those that may pass through each other */
  bool *exempt;                /* [points]: beside a crossing, which must be free to move */
  LIST(uint32_t) buckets, sorted;
  LIST(Link) pairs; /* that may touch before they are listed again */
} LayerContact;

/* These two are false if memory ran out. Free it even then. */
bool layer_contact_init(LayerContact *layers, const BastedMesh *mesh);
bool layer_contact_list(LayerContact *layers, const BastedMesh *mesh);
void layer_contact_project(const LayerContact *layers, BastedMesh *mesh);
void layer_contact_free(LayerContact *layers);

static inline void layer_contact_pass(LayerContact *layers, const BastedMesh *mesh, uint32_t a,
                                      uint32_t b) {
  const size_t first = mesh->points.items[a].piece, second = mesh->points.items[b].piece;
  layers->passing[first * mesh->scene->cloth_count + second] = first != second;
  layers->passing[second * mesh->scene->cloth_count + first] = first != second;
}
