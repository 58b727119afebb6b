"""Judges what the guest of guest.sh reported."""

import json
import sys
from pathlib import Path


def spread(report):
    """The most pages on a node over the fewest."""
    pages = [node["pages"] for node in report["numa"]["resident"]]
    return max(pages) / min(pages)


def nodes_with_pages(report):
    return [node["node"] for node in report["numa"]["resident"]]


def main():
    lines = Path(sys.argv[1]).read_text().splitlines()
    cases = {name: json.loads(text) for name, text in (line.split(" ", 1) for line in lines)}
    cyclic, interleave, two = cases["cyclic"], cases["interleave"], cases["two_nodes"]
    local = {name: cases[name]["numa"]["local"] for name in ("cyclic", "interleave", "first_touch")}
    checks = [
        ("threads' nodes", cyclic["numa"]["thread_nodes"], lambda at: at == [0, 0, 1, 1, 2, 2]),
        ("cyclic: nodes with pages", nodes_with_pages(cyclic), lambda at: at == [0, 1, 2]),
        ("cyclic: most pages over fewest", spread(cyclic), lambda ratio: ratio < 1.1),
        ("cyclic: local share", local["cyclic"], lambda share: share > 0.9),
        ("interleave: most pages over fewest", spread(interleave), lambda ratio: ratio < 1.1),
        ("interleave: local share", local["interleave"], lambda share: abs(share - 1 / 3) < 0.05),
        ("first_touch: local share", local["first_touch"], lambda share: share > 0.75),
        ("four CPUs: threads", two["threads"], lambda count: count == 4),
        ("four CPUs: nodes with pages", nodes_with_pages(two), lambda at: at == [1, 2]),
        ("four CPUs: local share", two["numa"]["local"], lambda share: share > 0.9),
        ("OMP_THREAD_LIMIT=3: threads", cases["thread_limit"]["threads"], lambda count: count == 3),
        ("quota of 2.5 CPUs: threads", cases["quota"]["threads"], lambda count: count == 2),
        ("a million in 200 MB: exit status", cases["memory"], lambda status: status == 2),
    ]
    for name, value, holds in checks:
        print(f"{'ok  ' if holds(value) else 'FAIL'} {name}: {value}")
    return 0 if all(holds(value) for _, value, holds in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
