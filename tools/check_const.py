#!/usr/bin/python3
"""Checks that nothing in src/ is written through a pointer to const.

C's const is shallow: given `const Block *block`, it allows `block->offset.x[slot] = 0`. Here const
covers all that a struct owns: its arrays, the items of its lists, and whatever those own. It ends
only at a member that says openly that it refers to something else:

- a pointer to one struct, as in `Team *team`. It is an array instead if it is indexed anywhere, or
  its comment begins with a size, as in `/* [count] */`;
- any member of a closure, which is a struct that begins with a Job or a Sweep;
- any member of a view, which is a struct whose comment says that it "owns nothing".

A write is followed back through variables, structs, arguments and results, whatever the order of
the statements. Library functions, and those called through pointers, are taken to write through
each parameter that is a pointer to non-const. A pointer is not followed into the heap and out
again in another function, except in a closure.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import c_facts
from c_facts import ADDRESS, DEREF, Assignment, Call, Facts, Function, Name, Place, joined

# These bound the paths through linked structures.
MOST_DEREFS, MOST_STEPS = 4, 24

# Library functions whose result points into an argument.
SEARCHES = {"bsearch": 1, "memchr": 0, "strchr": 0, "strpbrk": 0, "strrchr": 0, "strstr": 0}

# The strings that configure and make define. Their values do not matter here.
STRINGS = ("PACKAGE_VERSION", "SCENES_DIR", "SOURCE_DIR")
PACKAGES = ("gsl", "libpng", "yaml-0.1", "jansson", "minizip", "expat", "assimp", "mpi-c")


class Analysis:
    """Follows every write back to the names that it is reached through."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.findings: dict[Name, str] = {}  # with where each is written
        self.bodies: dict[str, list[Function]] = defaultdict(list)
        self.callers: dict[str, list[tuple[Function, Call]]] = defaultdict(list)  # or by signature
        self.captures: dict[str, list[tuple[Function, Assignment]]] = defaultdict(list)
        self.traces: dict[tuple[int, Place], set[Place]] = {}
        self.written: set[tuple[int, Place]] = set()
        self.pending: list[tuple[Function, Place, int]] = []
        functions = [facts.functions[key] for key in sorted(facts.functions)]
        for function in functions:
            self.bodies[function.key].append(function)
        for function in functions:
            self.enter(function)
        while self.pending:
            self.follow(*self.pending.pop())

    def enter(self, function: Function) -> None:
        self.pending += [(function, place, line) for place, line in function.writes]
        for call in function.calls.values():
            self.callers[call.callee or call.signature].append((function, call))
            if call.callee not in self.bodies:
                for number in call.writable:
                    self.pass_back(function, call, number, (DEREF,))
        for assignment in function.assignments:
            for step in assignment.target[1:]:
                if step in self.facts.names and self.facts.names[step].in_closure:
                    self.captures[step].append((function, assignment))

    def pass_back(self, caller: Function, call: Call, number: int, path: Place) -> None:
        self.pending += [(caller, joined(v, path), call.line) for v in call.arguments[number]]

    def ends_const(self, step: str) -> bool:
        name = self.facts.names.get(step)
        if name is None:
            return False
        return (
            name.in_view or name.in_closure or (name.to_struct and step not in self.facts.indexed)
        )

    def pointee(self, place: Place) -> Place:
        """The place up to its last DEREF; or nothing, if no pointer leads to it."""
        derefs = [n for n, step in enumerate(place[:MOST_STEPS]) if step == DEREF][:MOST_DEREFS]
        if not derefs:
            return ()
        kept, cut = place[: derefs[-1] + 1], place[derefs[-1] + 1 :]
        return () if DEREF in cut and any(map(self.ends_const, place)) else kept

    def trace(self, function: Function, start: Place) -> set[Place]:
        """All the ways in which the function, or one that gives it a pointer, names a place."""
        key = (id(function), start)
        if key not in self.traces:
            found = self.traces[key] = set()
            queue = [start]
            while queue:
                place = self.pointee(queue.pop())
                if place and place not in found:
                    found.add(place)
                    queue += self.sources(function, place)
        return self.traces[key]

    def sources(self, function: Function, place: Place) -> list[Place]:
        found = [
            joined(value, place[len(target) :])
            for target, value, _ in function.assignments
            if len(target) < len(place) and place[: len(target)] == target
        ]
        if call := function.calls.get(place[0]):
            if call.callee in SEARCHES:
                found += [joined(v, place[1:]) for v in call.arguments[SEARCHES[call.callee]]]
            for body in self.bodies.get(call.callee, ()):
                found += self.handed_out(call, body, (body.result, *place[1:]))
        for call in function.calls.values():
            for number in call.writable:
                for *target, last in call.arguments[number]:
                    if (
                        last == ADDRESS
                        and DEREF not in target
                        and [*place[: len(target)]] == target
                    ):
                        for body in self.bodies.get(call.callee, ()):
                            inner = (body.parameters[number], DEREF, *place[len(target) :])
                            found += self.handed_out(call, body, inner)
        return found

    def handed_out(self, call: Call, body: Function, inner: Place) -> list[Place]:
        """Where a callee got a pointer that it returns, or stores in its caller's variable."""
        found = []
        for place in list(self.trace(body, inner)):
            if place[0] in body.parameters:
                arguments = call.arguments[body.parameters.index(place[0])]
                found += [joined(value, place[1:]) for value in arguments]
            else:
                found.append(place)
        return found

    def follow(self, function: Function, start: Place, line: int) -> None:
        for place in sorted(self.trace(function, self.pointee(start))):
            if (id(function), place) in self.written:
                continue
            self.written.add((id(function), place))
            self.blame(place, f"{function.name} ({function.file}:{line})")
            if not self.follow_capture(place) and place[0] in function.parameters:
                number = function.parameters.index(place[0])
                for caller, call in self.callers[function.key]:
                    self.pass_back(caller, call, number, place[1:])
                # The type of a struct that is passed by value cannot say whether it is written.
                for caller, call in self.callers[function.signature]:
                    if number in call.bundles:
                        self.pass_back(caller, call, number, place[1:])

    def follow_capture(self, place: Place) -> bool:
        """Goes on from a closure's member to wherever that is filled in."""
        for at in reversed(range(1, len(place))):
            if place[at] in self.captures:
                for function, (target, value, line) in self.captures[place[at]]:
                    filled = target[target.index(place[at]) :]
                    if place[at : at + len(filled)] == filled:
                        self.pending.append(
                            (function, joined(value, place[at + len(filled) :]), line)
                        )
                return True
        return False

    def blame(self, place: Place, writer: str) -> None:
        for at in reversed(range(len(place))):
            name = self.facts.names.get(place[at])
            depth = name.const_depth if name else 0
            if name and depth and place[at + 1 : at + 1 + depth] == (DEREF,) * depth:
                self.findings.setdefault(name, writer)
            if self.ends_const(place[at]):
                return


def package_flags() -> list[str]:
    commands = (["pkg-config", "--silence-errors", "--cflags", name] for name in PACKAGES)
    outputs = (
        subprocess.run(each, stdout=subprocess.PIPE, text=True, check=False) for each in commands
    )
    return [flag for output in outputs for flag in output.stdout.split()]


def read_tree() -> Facts:
    """Reads src/ in the current folder. OpenMP is off, for libclang would hide its regions."""
    files = sorted(str(path) for path in Path("src").rglob("*.c"))
    workers = len(os.sched_getaffinity(0))
    facts = Facts()
    with tempfile.TemporaryDirectory() as configured, ProcessPoolExecutor(workers) as pool:
        Path(configured, "config.h").touch()
        # With __SCE__, <immintrin.h> declares only the instruction sets in use.
        flags = ["-std=c11", "-D_GNU_SOURCE", "-D__SCE__", "-Iinclude", "-Isrc", f"-I{configured}"]
        flags += [f'-D{name}=""' for name in STRINGS] + package_flags()
        shares = [files[worker::workers] for worker in range(workers)]
        for part in pool.map(c_facts.read, shares, repeat(flags)):
            facts.update(part)
    return facts


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("tree", nargs="?", default=Path(__file__).resolve().parent.parent)
    os.chdir(parser.parse_args().tree)
    facts = read_tree()
    if facts.errors or not facts.functions:
        print(
            *sorted(set(facts.errors)),
            "check_const: src/ could not be read",
            sep="\n",
            file=sys.stderr,
        )
        return 2
    findings = Analysis(facts).findings
    for name, writer in sorted(findings.items()):
        what = "the result" if name.kind == c_facts.RESULT else f"{name.kind} `{name.text}`"
        print(
            f"{name.file}:{name.line}: {what} of {name.owner} points to const,",
            f"but {writer} writes through it",
        )
    print(f"{len(findings)} const pointers are written through")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
