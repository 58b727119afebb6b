/* Setting a block's XpbdBlock up for a step, in two sweeps. */
#ifndef DRAPE_SOLVE_XPBD_SETUP_H
#define DRAPE_SOLVE_XPBD_SETUP_H

#include "solve/xpbd/workspace.h"

/* After stage_open. */
void setup_begin(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass, bool long_range);
/* It leaves the second mailbox to be posted to next. */
void setup_finish(const BlockTask *at, XpbdBlock *xpbd, const XpbdPass *pass);

#endif
