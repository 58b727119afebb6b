#!/bin/sh
# Measures drape against itself: memory, adaptivity and collisions. It takes half an hour, or three
# minutes with --quick, which leaves out the million particles' way to rest.
#
#   tests/peers/scaling.sh [DRAPE [--quick]]      the default is build/drape
#
# Needs GNU time.
set -eu
export LC_ALL=C

top=$(cd "$(dirname "$0")/../.." && pwd)
drape=${1:-$top/build/drape}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# measure SCENE THREADS [OPTION]... sets `seconds`, `kilobytes`, and the last frame's `active` and `centre`.
measure() {
  scene=$1 threads=$2
  shift 2
  env time -f '%e %M' -o "$work/usage" "$drape" run "$top/scenes/$scene.yaml" -o "$work/out" \
    --quiet --threads "$threads" --set output.picture=false "$@"
  read -r seconds kilobytes <"$work/usage"
  report=$(tr -d ' \n' <"$work/out/report.json")
  active=$(echo "$report" | sed 's/.*"active_particles":\([0-9]*\).*/\1/')
  centre=$(echo "$report" | sed 's/.*"centre":\[\([^]]*\)\].*/\1/' | tr , ' ')
}

# collision_cost TITLE [OPTION]... compares a scene without and with self-collision, the best of three.
collision_cost() {
  title=$1
  shift
  for _ in 1 2 3; do
    for setting in false true; do
      measure "$@" --set self_collision=$setting
      printf '%s ' "$seconds"
    done
    echo
  done | awk -v title="$title" '
    NR == 1 || $1 < off { off = $1 }
    NR == 1 || $2 < on { on = $2 }
    END { printf "%s: %.2f s, and %.2f s with self-collision; ratio %.2f\n", title, off, on, on / off }'
}

collision_cost "Sphere, 129 x 129, one thread" sphere 1
collision_cost "Sphere, 129 x 129, two threads" sphere 2
collision_cost "Sphere, 257 x 257, while nearly flat (0.1 s)" sphere 1 --set cloths.0.particles=257 --set duration=0.1

measure box 2 --set cloths.0.particles=1000 --set adapt=false --set duration=0.035 \
  --set output.picture=true
echo "$kilobytes" |
  awk '{ printf "Box, 1000 x 1000, uniform, with picture: %.0f bytes a particle\n", $1 * 1024 / 1e6 }'

measure box 2 --set cloths.0.particles=513 --set duration=0.3 --set adapt=false
uniform="$seconds $centre"
measure box 2 --set cloths.0.particles=513 --set duration=0.3
echo "$uniform $seconds $centre $active" | awk '{
  shift = sqrt(($2 - $6)^2 + ($3 - $7)^2 + ($4 - $8)^2)
  printf "Box, 513 x 513, 0.3 s: uniform %.1f s, adaptive %.1f s, ratio %.2f; ", $1, $5, $1 / $5
  printf "centres %.2f mm apart, %d active at the end\n", 1000 * shift, $9
}'

if [ "${2:-}" != --quick ]; then
  for setting in false true; do
    measure million 2 --set self_collision=$setting
    echo "$setting $seconds $active $kilobytes" | awk '{
      printf "Million to rest, self-collision %s: %.0f s; %.1f %% active, %.0f MB\n", $1, $2, $3 / 1e4, $4 * 1024 / 1e6
    }'
  done
fi
