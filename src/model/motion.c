#include "model/motion.h"

/* The number of keys at or before `time`. */
static size_t keys_passed(const Motion *motion, double time) {
  size_t low = 0, high = motion->count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (motion->keys[middle].time <= time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

Pose motion_pose(const Motion *motion, const Pose *start, double time) {
  const size_t passed = keys_passed(motion, time);
  Keyframe now = passed > 0 ? motion->keys[passed - 1] : (Keyframe){0};
  if (passed < motion->count) {
    const Keyframe *next = &motion->keys[passed];
    const double share = (time - now.time) / (next->time - now.time);
    now.move = vec_mix(now.move, next->move, share);
    now.turn = vec_mix(now.turn, next->turn, share);
  }
  const Rotation turn = rotation_from_angles(now.turn);
  return (Pose){rotation_compose(&turn, &start->rotation), vec_add(start->position, now.move)};
}

double motion_next_key(const Motion *motion, double time) {
  const size_t passed = keys_passed(motion, time);
  return passed < motion->count ? motion->keys[passed].time : INFINITY;
}

double motion_end(const Motion *motion) {
  return motion->count > 0 ? motion->keys[motion->count - 1].time : 0;
}
