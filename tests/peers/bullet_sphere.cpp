// scenes/sphere.yaml in Bullet's soft body, for bullet.sh to time.
//
// Bullet has no stiffness in physical units: its links are constraints, and how far they stretch
// depends on the step. So warp and weft links are as stiff as Bullet allows, and the caller finds
// the number of substeps that holds the strain down. Each substep makes one solver pass, which is
// the cheapest way to stiffness: Macklin et al., "Small steps in physics simulation", 2019.
#include <BulletSoftBody/btSoftBodyHelpers.h>
#include <BulletSoftBody/btSoftBodyRigidBodyCollisionConfiguration.h>
#include <BulletSoftBody/btSoftRigidDynamicsWorld.h>
#include <btBulletDynamicsCommon.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <vector>

namespace {

// The scene, in SI units.
constexpr btScalar SIZE = 1, HEIGHT = 0.26, WEIGHT = 0.150, THICKNESS = 0.5e-3;
constexpr btScalar SHEAR = 40, BEND = 1e-5;
constexpr btScalar RADIUS = 0.25, FRICTION = 0.3, GRAVITY = 9.81;
constexpr int FPS = 30, FRAMES = 30, EARLY_FRAME = 9, MIDDLE_FRAME = 15;

// Bullet's default cells of 0.25 m would make the sphere a rough polyhedron.
constexpr btScalar DISTANCE_FIELD_CELL = 0.02;

struct World {
  btSoftBodyRigidBodyCollisionConfiguration configuration;
  btCollisionDispatcher dispatcher{&configuration};
  btDbvtBroadphase broadphase;
  btSequentialImpulseConstraintSolver solver;
  btSoftRigidDynamicsWorld dynamics{&dispatcher, &broadphase, &solver, &configuration};

  World() {
    dynamics.setGravity({0, 0, -GRAVITY});
    btSoftBodyWorldInfo &info = dynamics.getWorldInfo();
    info.m_gravity = dynamics.getGravity();
    info.air_density = 0;
    info.m_sparsesdf.setDefaultVoxelsz(DISTANCE_FIELD_CELL);
    info.m_sparsesdf.Reset(); // applies the new size
  }
};

// The share of its error that a link between two nodes of `mass` must remove in a step, to act as a
// spring of `newtons_per_metre`.
btScalar link_stiffness(btScalar newtons_per_metre, btScalar mass, btScalar step) {
  const btScalar ratio = 2 * newtons_per_metre * step * step / mass;
  return ratio / (1 + ratio);
}

// Cloth as Bullet's own helpers make it: a patch with diagonals and faces, and bending links
// between second neighbours.
std::unique_ptr<btSoftBody> cloth_stock(btSoftBodyWorldInfo &info, int side, btScalar step) {
  const btScalar half = SIZE / 2, spacing = SIZE / btScalar(side - 1);
  std::unique_ptr<btSoftBody> cloth(btSoftBodyHelpers::CreatePatch(
      info, {-half, -half, HEIGHT}, {half, -half, HEIGHT}, {-half, half, HEIGHT},
      {half, half, HEIGHT}, side, side, 0, true));
  const btScalar mass = WEIGHT * spacing * spacing;
  btSoftBody::Material *diagonal = cloth->appendMaterial();
  diagonal->m_kLST = link_stiffness(2 * SHEAR, mass, step);
  for (int i = 0; i < cloth->m_links.size(); i++) {
    if (cloth->m_links[i].m_rl > 1.2 * spacing) {
      cloth->m_links[i].m_material = diagonal;
    }
  }
  btSoftBody::Material *bending = cloth->appendMaterial();
  bending->m_kLST = link_stiffness(BEND / (spacing * spacing), mass, step);
  cloth->generateBendingConstraints(2, bending);
  cloth->randomizeConstraints();
  cloth->setTotalMass(WEIGHT * SIZE * SIZE);
  return cloth;
}

// The least that passes the scene's checks: no bending, no faces, and links ordered for the CPU.
// Each cell has one diagonal, which gives the shear stiffness at twice its value.
std::unique_ptr<btSoftBody> cloth_lean(btSoftBodyWorldInfo &info, int side, btScalar step) {
  const btScalar spacing = SIZE / btScalar(side - 1);
  const auto share = [side](int i) { return btScalar(i == 0 || i == side - 1 ? 0.5 : 1); };
  std::vector<btVector3> positions;
  std::vector<btScalar> masses;
  for (int row = 0; row < side; row++) {
    for (int column = 0; column < side; column++) {
      positions.emplace_back(column * spacing - SIZE / 2, row * spacing - SIZE / 2, HEIGHT);
      masses.push_back(WEIGHT * spacing * spacing * share(row) * share(column));
    }
  }
  auto cloth = std::make_unique<btSoftBody>(&info, side * side, positions.data(), masses.data());
  btSoftBody::Material *diagonal = cloth->appendMaterial();
  diagonal->m_kLST = link_stiffness(2 * SHEAR, WEIGHT * spacing * spacing, step);
  for (int row = 0; row < side; row++) {
    for (int column = 0; column < side; column++) {
      const int node = row * side + column;
      if (column > 0) {
        cloth->appendLink(node - 1, node);
      }
      if (row > 0) {
        cloth->appendLink(node - side, node);
      }
      if (column > 0 && row > 0) {
        const bool rising = (row + column) % 2 == 0;
        cloth->appendLink(node - side - rising, node - !rising, diagonal);
      }
    }
  }
  btSoftBodyHelpers::ReoptimizeLinkOrder(cloth.get());
  return cloth;
}

double centre_height(const btSoftBody &cloth) {
  double moment = 0;
  for (int i = 0; i < cloth.m_nodes.size(); i++) {
    moment += cloth.getMass(i) * cloth.m_nodes[i].m_x.z();
  }
  return moment / cloth.getTotalMass();
}

double strain_max(const btSoftBody &cloth) {
  double largest = 0;
  for (int i = 0; i < cloth.m_links.size(); i++) {
    const btSoftBody::Link &link = cloth.m_links[i];
    if (link.m_material == cloth.m_materials[0]) {
      const double strain = link.m_n[0]->m_x.distance(link.m_n[1]->m_x) / link.m_rl - 1;
      largest = std::isfinite(strain) ? std::max(largest, strain) : HUGE_VAL;
    }
  }
  return largest;
}

void scene_run(bool lean, int side, int substeps) {
  const btScalar step = 1 / btScalar(FPS * substeps);
  World world;
  btSphereShape shape(RADIUS);
  btRigidBody sphere(0, nullptr, &shape);
  sphere.setFriction(1); // Bullet multiplies this by the cloth's
  world.dynamics.addRigidBody(&sphere);
  const auto cloth = (lean ? cloth_lean : cloth_stock)(world.dynamics.getWorldInfo(), side, step);
  cloth->m_cfg.piterations = 1;
  cloth->m_cfg.kDF = FRICTION;
  cloth->getCollisionShape()->setMargin(THICKNESS / 2);
  world.dynamics.addSoftBody(cloth.get());

  // Making the bending links is slow, and is not counted.
  const auto start = std::chrono::steady_clock::now();
  double heights[FRAMES + 1] = {HEIGHT};
  for (int frame = 1; frame <= FRAMES; frame++) {
    for (int substep = 0; substep < substeps; substep++) {
      world.dynamics.stepSimulation(step, 0);
    }
    heights[frame] = centre_height(*cloth);
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("substeps %d  seconds %.2f  strain %.5f  z(0.3s) %.4f  z(0.5s) %.4f\n", substeps,
              elapsed.count(), strain_max(*cloth), heights[EARLY_FRAME], heights[MIDDLE_FRAME]);
  world.dynamics.removeSoftBody(cloth.get());
  world.dynamics.removeRigidBody(&sphere);
}

} // namespace

int main(int argc, char **argv) {
  const std::string_view setup = argc == 4 ? argv[1] : "";
  const int side = argc == 4 ? std::atoi(argv[2]) : 0;
  const int substeps = argc == 4 ? std::atoi(argv[3]) : 0;
  if ((setup != "stock" && setup != "lean") || side < 2 || substeps < 1) {
    std::fprintf(stderr, "usage: %s stock|lean PARTICLES_A_SIDE SUBSTEPS_A_FRAME\n", argv[0]);
    return 2;
  }
  scene_run(setup == "lean", side, substeps);
  return 0;
}
