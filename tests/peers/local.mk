# Benchmarks against other simulators. They are run by hand, not by `make check`.
EXTRA_DIST += tests/peers/scaling.sh tests/peers/bullet.sh tests/peers/bullet_sphere.cpp \
  tests/peers/blender.sh tests/peers/blender_sphere.py tests/peers/targets.sh
