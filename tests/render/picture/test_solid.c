#include "render/picture/solid.h"
#include "render/picture/vertex_normals.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

/* Radius 1, length 4 and size 2 x 4 x 6, turned so that its own z points along the world's x. */
static Solid solid_lying(Shape shape) {
  Obstacle obstacle = obstacle_at(shape, (Vec3){0, 0, 0});
  obstacle.radius = 1;
  obstacle.length = 4;
  obstacle.size = (Vec3){2, 4, 6};
  obstacle.pose.rotation = rotation_from_angles((Vec3){0, M_PI / 2, 0});
  return solid_place(&obstacle, 0, (Vec3){0, 0, 0}, 1);
}

static void rays_meet_each_shape_where_geometry_says(void **state) {
  (void)state;
  const Ray along = {{10, 0.6, 0}, {-1, 0, 0}}, across = {{0, 0.6, 10}, {0, 0, -1}};
  const struct {
    Shape shape;
    const Ray *ray;
    double distance;
    Vec3 normal;
  } cases[] = {
      {SHAPE_SPHERE, &along, 9.2, {0.8, 0.6, 0}},  {SHAPE_BOX, &along, 7, {1, 0, 0}},
      {SHAPE_BOX, &across, 9, {0, 0, 1}},          {SHAPE_PLANE, &along, 10, {1, 0, 0}},
      {SHAPE_CYLINDER, &along, 8, {1, 0, 0}},      {SHAPE_CYLINDER, &across, 9.2, {0, 0.6, 0.8}},
      {SHAPE_CAPSULE, &along, 7.2, {0.8, 0.6, 0}}, {SHAPE_CAPSULE, &across, 9.2, {0, 0.6, 0.8}},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const Solid solid = solid_lying(cases[i].shape);
    const Ray *ray = cases[i].ray;
    assert_near(solid_ray_distance(&solid, ray), cases[i].distance, 1e-9);
    const Vec3 point = vec_add_scaled(ray->origin, cases[i].distance, ray->direction);
    assert_near(vec_dot(solid_normal(&solid, point), cases[i].normal), 1, 1e-9);
  }
}

static void rays_that_pass_by_or_lead_away_miss(void **state) {
  (void)state;
  for (Shape shape = SHAPE_SPHERE; shape <= SHAPE_CAPSULE; shape++) {
    const Solid solid = solid_lying(shape);
    assert_true(isinf(solid_ray_distance(&solid, &(Ray){{10, 0, 0}, {1, 0, 0}})));
    assert_true(
        isinf(solid_ray_distance(&solid, &(Ray){{3.01, 0, 10}, vec_unit((Vec3){1e-6, 0, -1})})));
  }
}

static void extremes_reach_as_far_as_the_shape(void **state) {
  (void)state;
  const Vec3 direction = {0.6, 0, 0.8};
  const Shape shapes[] = {SHAPE_SPHERE, SHAPE_BOX, SHAPE_CYLINDER, SHAPE_CAPSULE};
  const double distances[] = {1, 3 * 0.6 + 0.8, 2 * 0.6 + 0.8, 2 * 0.6 + 1};
  for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
    const Solid solid = solid_lying(shapes[i]);
    assert_near(vec_dot(solid_support_point(&solid, direction), direction), distances[i], 1e-9);
  }
}

/* Two triangles, wound against each other, fall away from a ridge along y. */
static void a_mesh_is_smooth_over_a_gentle_ridge_but_not_a_sharp_one(void **state) {
  (void)state;
  const double slopes[] = {0.2, 0.6};
  for (int sharp = 0; sharp < 2; sharp++) {
    const double x = cos(slopes[sharp]), z = sin(slopes[sharp]);
    Vec3 points[] = {{0, 1, 0}, {0, -1, 0}, {x, 0, -z}, {-x, 0, -z}};
    Obstacle roof = obstacle_at(SHAPE_MESH, (Vec3){0, 0, 0});
    roof.mesh = (ObstacleMesh){
        points, 4, 1, 1, (Triangle[]){{{0, 1, 2}}, {{0, 1, 3}}}, .triangle_count = 2};
    const Solid solid = solid_place(&roof, 0, (Vec3){0, 0, 0}, 1);
    Vec3f normals[6];
    Error error;
    assert_ok(normals_compute_creased(&solid, normals, &error), &error);
    assert_near(normals[0].x, sharp ? z : 0, 1e-6);
    assert_near(normals[3].z, sharp ? -x : -1, 1e-6);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rays_meet_each_shape_where_geometry_says),
      cmocka_unit_test(rays_that_pass_by_or_lead_away_miss),
      cmocka_unit_test(extremes_reach_as_far_as_the_shape),
      cmocka_unit_test(a_mesh_is_smooth_over_a_gentle_ridge_but_not_a_sharp_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
