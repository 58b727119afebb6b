"""Point caches, videos and draft pictures."""

import json
import math
import shutil
import struct
import subprocess
import unittest
from pathlib import Path

from runs import HAS_BLENDER, LINEAR, Case, blender_run, falling, main, obj_read, report


class PointCaches(Case):
    """The mesh of one cloth adapts as it swings, and another cloth falls."""

    FRAMES = 4

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        scene = falling(cls.FRAMES, animation=["pc2", "mdd"], frames="obj", picture=False)
        scene["cloths"][0]["position"] = [1, 0, 0]
        scene["cloths"].append(
            {"fabric": LINEAR, "size": [0.32, 0.32], "particles": 33, "pins": [{"at": [-0.1, 0]}]}
        )
        cls.folder = cls.simulate(scene, "swing")
        (cls.mesh,) = obj_read(cls.folder / "animation.obj")

    def assert_follows_the_frames(self, shapes: list) -> None:
        """Wherever a frame has a particle, the cache has a vertex, and in the same place."""

        def key(position, flat):
            return (position[0] > 0.5, round(flat[0] * 1000), round(flat[1] * 1000))

        numbers = {key(*pair): k for k, pair in enumerate(zip(self.mesh["v"], self.mesh["vt"]))}
        self.assertEqual(len(numbers), 5 * 5 + 33 * 33)
        counts = set()
        for frame, shape in zip(range(self.FRAMES), shapes, strict=True):
            cloths = obj_read(self.folder / f"frames/{frame:04}.obj")
            counts.add(len(cloths[1]["v"]))
            for cloth in cloths:
                for position, flat in zip(cloth["v"], cloth["vt"]):
                    self.assertLess(math.dist(shape[numbers[key(position, flat)]], position), 1e-6)
        self.assertGreater(len(counts), 1)

    def shapes_in(self, data: bytes, order: str) -> list:
        points, count = list(struct.iter_unpack(order + "3f", data)), len(self.mesh["v"])
        return [points[first : first + count] for first in range(0, len(points), count)]

    def test_a_pc2_follows_the_frames(self) -> None:
        data = (self.folder / "animation.pc2").read_bytes()
        self.assertEqual(
            struct.unpack_from("<12siiffi", data),
            (b"POINTCACHE2\0", 1, len(self.mesh["v"]), 0, 1, self.FRAMES),
        )
        self.assert_follows_the_frames(self.shapes_in(data[32:], "<"))

    def test_an_mdd_follows_the_frames(self) -> None:
        data = (self.folder / "animation.mdd").read_bytes()
        frames, points, *times = struct.unpack_from(f">2i{self.FRAMES}f", data)
        self.assertEqual((frames, points), (self.FRAMES, len(self.mesh["v"])))
        for time, frame in zip(times, report(self.folder)["frames"], strict=True):
            self.assertAlmostEqual(time, frame["time"], 6)
        self.assert_follows_the_frames(self.shapes_in(data[8 + 4 * frames :], ">"))

    @unittest.skipUnless(HAS_BLENDER, "needs blender, and is not quick")
    def test_blender_plays_both(self) -> None:
        script, seen = Path(__file__).resolve().with_name("blender_cache.py"), self.home / "seen"
        for cache in ("animation.pc2", "animation.mdd"):
            blender_run(
                script, self.folder / "animation.obj", self.folder / cache, self.FRAMES, seen
            )
            self.assert_follows_the_frames(json.loads(seen.read_bytes()))


def pixels(path: Path, width: int, height: int) -> bytes:
    """Of every frame in turn."""
    options = ["-vf", f"format=rgb24,crop={width}:{height}:0:0", "-vsync", "0", "-f", "rawvideo"]
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, *options, "-"])


def mean_difference(ours: bytes, theirs: bytes) -> float:
    return sum(abs(a - b) for a, b in zip(ours, theirs, strict=True)) / len(ours)


needs_ffmpeg = unittest.skipUnless(shutil.which("ffmpeg"), "there is no ffmpeg")


class Videos(Case):
    SIZE = (97, 73)

    @needs_ffmpeg
    def test_they_hold_the_picture_of_each_frame(self) -> None:
        scene = falling(4, frames="png", animation=["mp4", "gif"], picture=False, size=self.SIZE)
        folder = self.simulate(scene, "-film: one")
        pictures = pixels(folder / "frames/%04d.png", *self.SIZE)
        for name in ("animation.mp4", "animation.gif"):
            self.assertLess(mean_difference(pixels(folder / name, *self.SIZE), pictures), 3, name)

    def test_without_ffmpeg_the_run_is_refused_before_it_starts(self) -> None:
        command = self.command(falling(animation="mp4"), "absent")
        said = self.drape(*command, status=2, env={"PATH": str(self.home)})
        self.assertIn("mp4 needs the program ffmpeg", said)
        self.assertFalse((self.home / "absent").exists())

    def test_a_failure_of_ffmpeg_fails_the_run_in_its_words(self) -> None:
        program = self.home / "broken/ffmpeg"
        program.parent.mkdir()
        program.write_text("#!/bin/sh\necho no such encoder >&2\nexit 1\n")
        program.chmod(0o700)
        command = self.command(falling(animation="gif"), "failed")
        said = self.drape(*command, status=1, env={"PATH": str(program.parent)})
        self.assertIn("animation.gif: cannot write: ffmpeg says: no such encoder", said)
        self.assertFalse([*(self.home / "failed").glob("animation*")])

    @needs_ffmpeg
    def test_a_draft_shows_the_same_view(self) -> None:
        full, draft = (
            pixels(
                self.simulate(falling(quality=quality, size=self.SIZE), quality) / "final.png",
                *self.SIZE,
            )
            for quality in ("full", "draft")
        )
        self.assertNotEqual(draft, full)
        self.assertLess(mean_difference(draft, full), 4)


if __name__ == "__main__":
    main()
