#!/bin/sh
# usage: python.sh DRAPE TEST.py
# Runs a test that is written in Python, or skips it. The system's own Python comes first, as it is
# the one that sees the system's packages.
export DRAPE="$1" PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1
PYTHONPATH=$(dirname "$0")${PYTHONPATH:+:$PYTHONPATH}
export PYTHONPATH
for python in /usr/bin/python3 python3; do
  command -v $python >/dev/null && exec $python "$2"
done
echo "skipped: there is no python3"
exit 77
