#include "sim/basting/basted_mesh.h"

#include "base/disjoint_sets.h"

static uint32_t particle_at(const BastedMesh *mesh, uint32_t piece, Site site) {
  const Outline *outline = &mesh->scene->cloths[piece].outline;
  return mesh->pieces[piece].particles[outline_site(outline, site)];
}

static bool point_add(BastedMesh *mesh, uint32_t piece, Flat at, Point3 position) {
  const float spacing = (float)outline_longer_spacing(&mesh->scene->cloths[piece].outline);
  const BastedPoint point = {
      piece, (uint32_t)mesh->points.count, {(float)at.x, (float)at.y}, spacing, 1};
  return LIST_ADD(mesh->positions, position) && LIST_ADD(mesh->points, point);
}

static bool particles_add(BastedMesh *mesh, uint32_t piece) {
  const Cloth *cloth = &mesh->scene->cloths[piece];
  const Outline *outline = &cloth->outline;
  const int columns = outline->particles[WARP], rows = outline->particles[WEFT];
  uint32_t *numbers = mesh->pieces[piece].particles =
      calloc((size_t)columns * (size_t)rows, sizeof *numbers);
  bool ok = numbers != NULL;
  for (int k = 0; ok && k < columns * rows; k++) {
    const Site site = {k % columns, k / columns};
    numbers[k] = outline_has_particle(outline, site) ? (uint32_t)mesh->points.count : NO_POINT;
    if (numbers[k] != NO_POINT) {
      const Vec3 place = pose_to_world(
          &cloth->pose, arrangement_site(&cloth->arrangement, &cloth->pattern, outline, site));
      mesh->origin = numbers[k] == 0 ? place : mesh->origin;
      ok = point_add(
          mesh, piece,
          (Flat){site.i * outline_spacing(outline, WARP), site.j * outline_spacing(outline, WEFT)},
          point_from(vec_sub(place, mesh->origin)));
    }
  }
  mesh->finest = lesser(mesh->finest, (float)outline_longer_spacing(outline));
  mesh->coarsest = greater(mesh->coarsest, (float)outline_longer_spacing(outline));
  return ok;
}

static bool carried_add(BastedMesh *mesh, uint32_t piece, BandPoint point) {
  const Flat within = outline_within(&mesh->scene->cloths[piece].outline, point.site, point.at);
  Carrier carrier;
  for (int k = 0; k < 4; k++) {
    carrier.particles[k] = particle_at(mesh, piece, site_corner(point.site, k));
    carrier.weights[k] =
        (float)((k % 2 ? within.x : 1 - within.x) * (k / 2 ? within.y : 1 - within.y));
  }
  return LIST_ADD(mesh->carriers, carrier) && point_add(mesh, piece, point.at, (Point3){0});
}

static bool band_add(BastedMesh *mesh, uint32_t piece) {
  const Trim *trim = mesh->scene->cloths[piece].trim;
  const uint32_t first = mesh->pieces[piece].first_rim = (uint32_t)mesh->points.count;
  bool ok = true;
  for (size_t p = 0; ok && p < trim->rim_count; p++) {
    ok = carried_add(mesh, piece, trim->points.items[p]);
  }
  for (size_t t = 0; ok && t < trim->triangles.count; t++) {
    Triangle triangle = trim->triangles.items[t];
    for (uint32_t *corner = triangle.corner; corner < triangle.corner + 3; corner++) {
      *corner = *corner < trim->rim_count
                    ? first + *corner
                    : particle_at(mesh, piece, trim->points.items[*corner].site);
    }
    ok = LIST_ADD(mesh->triangles, triangle);
  }
  return ok;
}

static Site site_step(Site site, Yarn yarn, int steps) {
  return yarn == WARP ? (Site){site.i + steps, site.j} : (Site){site.i, site.j + steps};
}

static bool edge_exists(const Outline *outline, Site first, Yarn yarn) {
  return outline_coverage(outline, first) > 0 ||
         outline_coverage(outline, site_step(first, yarn == WARP ? WEFT : WARP, -1)) > 0;
}

/* Those that begin at a site. */
static bool elements_add(BastedMesh *mesh, uint32_t piece, Site site) {
  const Outline *outline = &mesh->scene->cloths[piece].outline;
  const uint32_t first = particle_at(mesh, piece, site);
  bool ok = true;
  for (Yarn yarn = WARP; ok && yarn < YARN_COUNT; yarn++) {
    const Site next = site_step(site, yarn, 1);
    if (edge_exists(outline, site, yarn)) {
      const uint32_t second = particle_at(mesh, piece, next);
      ok = LIST_ADD(mesh->yarns, (Link){{first, second}, (float)outline_spacing(outline, yarn)}) &&
           (!edge_exists(outline, next, yarn) ||
            LIST_ADD(mesh->hinges,
                     (Hinge){{first, particle_at(mesh, piece, site_step(next, yarn, 1))},
                             {second, second}}));
    }
  }
  if (!ok || !(outline_coverage(outline, site) > 0)) {
    return ok;
  }
  uint32_t at[4];
  for (int corner = 0; corner < 4; corner++) {
    at[corner] = particle_at(mesh, piece, site_corner(site, corner));
  }
  const float across = (float)hypot(outline_spacing(outline, WARP), outline_spacing(outline, WEFT));
  return LIST_ADD(mesh->diagonals, (Link){{at[0], at[3]}, across}) &&
         LIST_ADD(mesh->diagonals, (Link){{at[1], at[2]}, across}) &&
         LIST_ADD(mesh->hinges, (Hinge){{at[0], at[3]}, {at[1], at[2]}}) &&
         (outline_is_banded(outline, site) ||
          (LIST_ADD(mesh->triangles, (Triangle){{at[0], at[1], at[3]}}) &&
           LIST_ADD(mesh->triangles, (Triangle){{at[0], at[3], at[2]}})));
}

/* Every third site in turn, so that one projection need not wait for the last. */
static bool grid_add(BastedMesh *mesh, uint32_t piece) {
  enum { STRIDE = 3 };
  const int *particles = mesh->scene->cloths[piece].outline.particles;
  bool ok = true;
  for (int colour = 0; colour < STRIDE; colour++) {
    for (int j = 0; j < particles[WEFT]; j++) {
      for (int i = (colour + j) % STRIDE; ok && i < particles[WARP]; i += STRIDE) {
        ok = elements_add(mesh, piece, (Site){i, j});
      }
    }
  }
  return ok;
}

static bool stitch_add(BastedMesh *mesh, const Stitch *stitch) {
  BastingStitch basting = {.goal = INFINITY, .source = stitch->seam};
  for (int side = 0; side < 2; side++) {
    const StitchEnd *end = &stitch->ends[side];
    const Cloth *cloth = &mesh->scene->cloths[end->piece];
    BandPoint inside = cloth->trim->points.items[end->point];
    inside.at =
        flat_add_scaled(inside.at, outline_longer_spacing(&cloth->outline) / 2, end->inward);
    basting.ends[side] = mesh->pieces[end->piece].first_rim + end->point;
    basting.insides[side] = (uint32_t)mesh->points.count;
    if (!carried_add(mesh, end->piece, inside)) {
      return false;
    }
  }
  return LIST_ADD(mesh->stitches, basting);
}

/* Layers that are to be joined are only brought as near as others may come. */
static bool notion_spring_add(BastedMesh *mesh, const NotionSpring *spring) {
  const uint32_t first = (uint32_t)mesh->points.count;
  if (!carried_add(mesh, spring->points[0].piece, spring->points[0].point) ||
      !carried_add(mesh, spring->points[1].piece, spring->points[1].point)) {
    return false;
  }
  const float gap =
      LAYER_GAP * greater(mesh->points.items[first].spacing, mesh->points.items[first + 1].spacing);
  return spring->notion->kind == NOTION_ELASTIC
             ? LIST_ADD(mesh->elastics,
                        (Link){{first, first + 1}, (float)(spring->notion->slack * spring->length)})
             : LIST_ADD(mesh->stitches, (BastingStitch){{first, first + 1},
                                                        {NO_POINT, NO_POINT},
                                                        gap,
                                                        .goal = INFINITY,
                                                        .source = spring->notion->source});
}

static bool vertices_list(BastedMesh *mesh) {
  uint32_t *welds = sets_create(mesh->points.count);
  bool *used = calloc(mesh->points.count + 1, sizeof *used), ok = welds && used;
  for (size_t s = 0; ok && s < mesh->scene->stitches.count; s++) {
    sets_join(welds, mesh->stitches.items[s].ends[0], mesh->stitches.items[s].ends[1]);
  }
  for (size_t k = 0; ok && k < 3 * mesh->triangles.count; k++) {
    used[mesh->triangles.items[k / 3].corner[k % 3]] = true;
  }
  for (uint32_t p = 0; ok && p < mesh->points.count; p++) {
    mesh->points.items[p].weld = sets_find(welds, p);
    ok = !used[p] || LIST_ADD(mesh->vertices, p);
  }
  free(welds);
  free(used);
  return ok;
}

bool basted_mesh_build(BastedMesh *mesh, const Scene *scene) {
  *mesh = (BastedMesh){scene, .finest = INFINITY,
                       .pieces = calloc(scene->cloth_count, sizeof *mesh->pieces)};
  bool ok = mesh->pieces != NULL;
  for (uint32_t c = 0; ok && c < scene->cloth_count; c++) {
    ok = !scene->cloths[c].trim || particles_add(mesh, c);
  }
  mesh->particle_count = mesh->points.count;
  for (uint32_t c = 0; ok && c < scene->cloth_count; c++) {
    ok = !scene->cloths[c].trim || (grid_add(mesh, c) && band_add(mesh, c));
  }
  for (size_t s = 0; ok && s < scene->stitches.count; s++) {
    ok = stitch_add(mesh, &scene->stitches.items[s]);
  }
  for (size_t s = 0; ok && s < scene->notion_springs.count; s++) {
    const NotionSpring *spring = &scene->notion_springs.items[s];
    ok = notion_bends(spring->notion->kind) || notion_spring_add(mesh, spring);
  }
  if (ok) {
    basted_mesh_carry(mesh);
  }
  return ok && vertices_list(mesh);
}

void basted_mesh_weigh(BastedMesh *mesh) {
  BastedPoint *points = mesh->points.items;
  for (size_t c = 0; c < mesh->carriers.count; c++) {
    const Carrier *carrier = &mesh->carriers.items[c];
    float sum = 0;
    for (int k = 0; k < 4; k++) {
      sum += carrier->weights[k] * carrier->weights[k] * points[carrier->particles[k]].compliance;
    }
    points[mesh->particle_count + c].compliance = sum;
  }
}

void basted_mesh_carry(BastedMesh *mesh) {
  for (size_t p = mesh->particle_count; p < mesh->points.count; p++) {
    mesh->positions.items[p] = point_carried(mesh, (uint32_t)p);
  }
}

void basted_mesh_free(BastedMesh *mesh) {
  for (size_t c = 0; mesh->pieces && c < mesh->scene->cloth_count; c++) {
    free(mesh->pieces[c].particles);
  }
  free(mesh->pieces);
  free(mesh->points.items);
  free(mesh->carriers.items);
  free(mesh->positions.items);
  free(mesh->yarns.items);
  free(mesh->diagonals.items);
  free(mesh->elastics.items);
  free(mesh->hinges.items);
  free(mesh->stitches.items);
  free(mesh->triangles.items);
  free(mesh->vertices.items);
}
