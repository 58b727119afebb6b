#!/bin/sh
# Measures each of drape's speed targets as a ratio, side by side. Run it on an idle machine.
#
#   tests/peers/targets.sh [--quick] [DRAPE]      the default is build/drape
#
# It takes about half an hour; or five minutes with --quick, which leaves out Blender and the million
# particles' way to rest. A row whose peer is not installed says so, and the others go on.
set -eu
export LC_ALL=C

quick=false
if [ "${1:-}" = --quick ]; then
  quick=true
  shift
fi
peers=$(cd "$(dirname "$0")" && pwd)
top=$peers/../..
drape=${1:-$top/build/drape}
if ! command -v "$drape" >/dev/null; then
  echo "targets.sh: $drape is missing: run ./quickstart build" >&2
  exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# row TITLE least|most TARGET VALUE [DETAIL]
row() {
  awk -v title="$1" -v bound="$2" -v target="$3" -v value="$4" -v detail="${5:-}" 'BEGIN {
    met = bound == "least" ? value + 0 >= target : value + 0 <= target
    outcome = value == "" ? "not run" : met ? "met" : "missed"
    printf "%-50s %7s  at %-5s %4s  %-7s  %s\n", title, value == "" ? "-" : sprintf("%.2f", value),
      bound, target, outcome, detail
  }'
}

ratio() {
  awk -v a="$1" -v b="$2" 'BEGIN { printf "%.4g", a / b }'
}

# measure RUNS SCENE THREADS [KEY=VALUE]... sets, from the fastest run: `seconds` of simulating,
# `iterations`, and `nanoseconds` for each active particle and iteration.
measure() {
  runs=$1 scene=$2 threads=$3
  shift 3
  for setting; do
    set -- "$@" --set "$setting"
    shift
  done
  : >"$work/runs"
  for _ in $(seq "$runs"); do
    "$drape" run "$top/scenes/$scene.yaml" -o "$work/out" --quiet --threads "$threads" \
      --set output.picture=false "$@"
    tr -d ' \n' <"$work/out/report.json" | tr '{},' '\n' | awk -F: '
      $1 == "\"simulate\"" { seconds = $2 }
      $1 == "\"active_particles\"" { before = active; active = $2 }
      $1 == "\"iterations\"" { iterations += $2; passes += $2 * (before + active) / 2 }
      END { printf "%.4g %d %.4g\n", seconds, iterations, 1e9 * seconds / passes }' >>"$work/runs"
  done
  sort -g -o "$work/runs" "$work/runs"
  read -r seconds iterations nanoseconds <"$work/runs"
}

# peer SCRIPT PATTERN prints its last line that matches; or else its last words, and fails.
peer() {
  "$peers/$1" "$drape" >"$work/peer" 2>&1 || true
  grep "$2" "$work/peer" >"$work/line" || { tail -n 1 "$work/peer" && false; }
}

against_bullet() {
  first='' best=''
  if detail=$(peer bullet.sh '^Bullet, stock.*ratio'); then
    detail=$(cat "$work/line")
    first=$(sed 's/.*minimize [^;]*ratio \([0-9.]*\).*/\1/' "$work/line")
    best=$(awk -v first="$first" '{ print ($NF > first ? $NF : first) }' "$work/line")
  fi
  row "Sphere, 65 x 65: minimize against Bullet" least 50 "$first" "$detail"
  row "The same: the fastest solver against Bullet" least 100 "$best"
}

against_blender() {
  value='' detail=''
  if ! $quick && detail=$(peer blender.sh '^drape.*ratio'); then
    detail=$(tail -n 2 "$work/peer" | tr '\n' ' ')
    value=$(awk '{ print $NF }' "$work/line")
  fi
  row "With self-collision: against Blender" least 60 "$value" "$detail"
}

# The linear fabric is the other without loops or damping, and with the slope that its tension
# starts at.
hysteresis() {
  measure 3 sphere 1 \
    'cloths.0.fabric={W: 246 g/m2, T: 1.022, stretch: 2200, B: 0.1249, G: 1.58, damping: 0}'
  set -- "$seconds" "$iterations" "$nanoseconds"
  measure 3 sphere 1 cloths.0.fabric=cotton-suiting
  row "KES fabric with hysteresis against a linear one" most 1.5 "$(ratio "$seconds" "$1")" \
    "$(ratio "$iterations" "$2") times the iterations, each $(ratio "$nanoseconds" "$3") times as long"
}

large_grid() {
  measure 3 sphere 1 duration=0.1
  small=$nanoseconds
  measure 1 sphere 1 duration=0.1 cloths.0.particles=1000
  row "Time a particle and iteration: 1000 against 129" most 1.3 \
    "$(ratio "$nanoseconds" "$small")" "$nanoseconds ns against $small"
}

adapted_grid() {
  measure 1 box 1 duration=0.3 cloths.0.particles=257 adapt=false
  uniform=$nanoseconds
  measure 1 box 1 duration=0.3 cloths.0.particles=257 adapt=true
  row "The same: adapted against uniform, 257 x 257" most 1.5 \
    "$(ratio "$nanoseconds" "$uniform")" "$nanoseconds ns against $uniform"
}

# two_threads SIDE RUNS
two_threads() {
  measure "$2" sphere 1 "cloths.0.particles=$1"
  one=$seconds
  measure "$2" sphere 2 "cloths.0.particles=$1"
  row "Two threads against one, $1 x $1" least 1.8 "$(ratio "$one" "$seconds")" \
    "$one s against $seconds"
}

# The scene lasts three seconds. Sewing comes before them.
dress() {
  measure 3 sphere 1
  sphere=$seconds
  measure 1 garments/dress 1
  row "A second of the dress against sphere.yaml" most 10 "$(ratio "$seconds" "$(ratio "$sphere" 0.33333)")" \
    "$seconds s for three against $sphere"
}

million() {
  value='' detail=''
  if ! $quick; then
    measure 3 sphere 2
    sphere=$seconds
    measure 1 million 2
    value=$(ratio "$seconds" "$sphere") detail="$seconds s against $sphere"
  fi
  row "million.yaml to rest against sphere.yaml" most 15 "$value" "$detail"
}

# The table ends with the widest instruction set.
gradient() {
  "$drape" bench kernels -o "$work/kernels" --quiet
  for kernel in gradient "KES gradient"; do
    grep ",$kernel," "$work/kernels/kernels.csv" | tail -n 1 | tr -d '\r' >"$work/line"
    IFS=, read -r simd _ _ _ nanoseconds share _ <"$work/line"
    row "Per cent of the arithmetic limit: $kernel" least 50 "${share:+$(ratio "$share" 0.01)}" \
      "$nanoseconds ns a particle with $simd"
  done
}

against_bullet
against_blender
hysteresis
large_grid
adapted_grid
two_threads 129 3
two_threads 257 1
dress
million
gradient
