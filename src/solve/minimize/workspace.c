#include "solve/minimize/workspace.h"

#include <stdlib.h>

static void cg_attach(CgBlock *cg, Arena arena) {
  cg->search = arena_field(&arena);
  cg->preconditioned = arena_field(&arena);
  cg->load = arena_field(&arena);
  for (int d = 0; d < DIRECTIONS; d++) {
    cg->compliance[d] = cg->hessian.diagonal[d] = arena_scalar(&arena);
  }
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    YarnSystem *systems = &cg->systems[yarn];
    systems->spring = cg->hessian.spring[yarn] = arena_scalar(&arena);
    systems->sag = cg->hessian.sag[yarn] = arena_scalar(&arena);
    systems->link = arena_scalar(&arena);
    systems->stiffness = arena_scalar(&arena);
    systems->force = arena_scalar(&arena);
  }
}

bool cg_workspace_init(CgWorkspace *workspace, Grid *grid, Error *error) {
  *workspace = (CgWorkspace){.blocks = calloc(grid->block_count, sizeof *workspace->blocks)};
  if (!workspace->blocks) {
    return error_memory(error);
  }
  if (!workspace_init(&workspace->memory, grid, CG_ARRAYS, error)) {
    return false;
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    cg_attach(&workspace->blocks[b], workspace_arena(&workspace->memory, &grid->blocks[b]));
  }
  return true;
}

void cg_workspace_free(CgWorkspace *workspace) {
  workspace_free(&workspace->memory);
  free(workspace->blocks);
  *workspace = (CgWorkspace){0};
}
