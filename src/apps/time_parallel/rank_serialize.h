/* What a run that is cut in time keeps in a checkpoint. Each function writes its part or reads it,
 * between steps. The names of the records are a stored format: "leg" is a segment, "scout" the
 * coarse run, "phases" are node states, and a "spell" is a time span. */
#pragma once

#include "apps/time_parallel/rank.h"

/* What all ranks share. It is read before anything is built, and refuses too few ranks. */
bool shared_serialize(Rank *rank, const Section *root, Error *error);
/* The leader's coarse run, its trajectory and its cuts. */
bool coarse_run_serialize(Rank *rank, const Section *root, Error *error);
/* One rank's instructions and segment. The leader's trajectory is left to the coarse run. */
bool segment_serialize(Rank *rank, bool leads, const Section *section, Error *error);

/* Of a checkpoint that is being read: the section of one rank's segment; whether that has recorded
 * a frame; and the number of frames up to the last that any segment has. */
Section segment_section(const Section *root, size_t rank);
bool segment_is_under_way(const Section *root, size_t rank);
size_t segments_frame_count(const Section *root);

/* Frees all that a rank keeps. It is here so that reading a checkpoint links without MPI. */
void rank_free(Rank *rank);
