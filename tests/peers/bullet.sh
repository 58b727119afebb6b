#!/bin/sh
# Times scenes/sphere.yaml at 65 x 65 on one thread, in Bullet and in drape.
#
#   tests/peers/bullet.sh [DRAPE]      the default is build/drape
#
# Bullet is set up in two ways, which bullet_sphere.cpp describes. Each gets just enough substeps a
# frame to keep warp and weft strain under 1 %. Needs g++ and libbullet-dev.
set -eu
export LC_ALL=C

top=$(cd "$(dirname "$0")/../.." && pwd)
drape=${1:-$top/build/drape}
side=65
strain_limit=0.01
substeps_max=8192
bisections=4

fail() {
  echo "bullet.sh: $1" >&2
  exit "$2"
}

# Prints Bullet's line of results, and fails if its cloth has stretched too far.
bullet_holds() {
  result=$("$work/bullet_sphere" "$setup" $side "$1") || fail "Bullet did not run" 1
  echo "Bullet, $setup: $result"
  echo "$result" | awk -v limit=$strain_limit '{ exit !($6 ~ /^[0-9]/ && $6 < limit) }'
}

substeps_find() {
  too_few=64
  enough=128
  until bullet_holds $enough >&2; do
    too_few=$enough
    enough=$((2 * enough))
    [ $enough -le $substeps_max ] || fail "no number of substeps keeps Bullet's strain down" 1
  done
  for _ in $(seq $bisections); do
    middle=$(((too_few + enough) / 2))
    if bullet_holds $middle >&2; then enough=$middle; else too_few=$middle; fi
  done
  echo $enough
}

command -v "$drape" >/dev/null || fail "$drape is missing: run ./quickstart build" 2
pkg-config --exists bullet || fail "Bullet is missing: install libbullet-dev" 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# shellcheck disable=SC2046 # the flags are meant to be split
"${CXX:-g++}" -O2 -o "$work/bullet_sphere" "$top/tests/peers/bullet_sphere.cpp" \
  $(pkg-config --cflags --libs bullet)

# Bullet times its own steps. For drape it is the whole command, and then its steps, in the median
# run of five.
drape_seconds() {
  for _ in 1 2 3 4 5; do
    start=$(date +%s.%N)
    "$drape" run "$top/scenes/sphere.yaml" -o "$work/drape" --threads 1 --quiet \
      --set "cloths.0.particles=[$side,$side]" --set output.picture=false --set "solver.method=$1"
    end=$(date +%s.%N)
    awk -v start="$start" -v end="$end" '/"simulate"/ { print end - start, $2 + 0 }' "$work/drape/report.json"
  done | sort -n | sed -n 3p
}

for setup in stock lean; do
  substeps=$(substeps_find)
  echo "$(bullet_holds "$substeps") $(drape_seconds minimize) $(drape_seconds xpbd)" | awk '{
    printf "%s %s %d substeps, %.2f s; ", $1, $2, $4, $6
    printf "minimize %.3f s, ratio %.1f; xpbd %.3f s, ratio %.1f\n", $(NF - 3), $6 / $(NF - 3), $(NF - 1), $6 / $(NF - 1)
    printf "  steps alone: minimize %.3f s, ratio %.1f; xpbd %.3f s, ratio %.1f\n", $(NF - 2), $6 / $(NF - 2), $NF, $6 / $NF
  }'
done
