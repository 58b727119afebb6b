"""An output folder through kills, full disks and later runs; and drape render."""

import fcntl
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path
from typing import Callable

from runs import DRAPE, EVERYTHING, QUICK, Case, assert_whole, falling, main, names, report

TIMED = ("report.json", "report.html")
PLAIN = ["final.obj", "report.json", "store/final.surface", "store/manifest.json", "store/scenery"]


def contents(folder: Path) -> dict:
    return {name: (folder / name).read_bytes() for name in names(folder)}


def file_size_limit(size: int) -> Callable[[], None]:
    """Beyond it a write fails, as on a full disk."""

    def apply() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    return apply


class Accidents(Case):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.scene = falling(**EVERYTHING)
        cls.scene["cloths"][0]["particles"] = 9 if QUICK else 33
        cls.scene["adapt"] = False
        start = time.monotonic()
        cls.unbroken = contents(cls.simulate(cls.scene, "unbroken"))
        cls.seconds = time.monotonic() - start

    def assert_sound(self, folder: Path) -> None:
        """Each file is just as an unbroken run has it, and a report means that all are there."""
        found = [name for name in names(folder) if not name.endswith((".part", "checkpoint.drape"))]
        for name in found:
            assert_whole(folder / name)
            if name not in TIMED:
                self.assertEqual((folder / name).read_bytes(), self.unbroken[name], name)
        if "report.json" in found:
            self.assertEqual(found, list(self.unbroken))

    def test_a_kill_at_any_moment_leaves_only_whole_files(self) -> None:
        chance, folder = random.Random(1), self.home / "killed"
        command = [DRAPE, *self.command(self.scene, "killed"), "--threads", "1", "-q"]
        for turn in range(2 if QUICK else 24):
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
                # The first files come quickly, so early moments are favoured.
                time.sleep(self.seconds * chance.random() ** (1 + turn % 3))
                process.kill()
            self.assertIn(process.returncode, (0, -signal.SIGKILL))
            self.assert_sound(folder)
        self.assertEqual(names(self.simulate(falling(picture=False), "killed")), PLAIN)

    def test_what_a_kill_within_a_write_leaves_is_removed_by_the_next_run(self) -> None:
        folder = self.simulate(falling(picture=False, frames="obj"), "cut")
        (folder / "frames/0001.obj").rename(folder / "frames/.0001.obj.4321.drape.part")
        (folder / "report.json").unlink()
        self.assertEqual(names(self.simulate(falling(picture=False), "cut")), PLAIN)

    @unittest.skipIf(QUICK, "it draws many pictures")
    def test_a_signal_stops_the_drawing_and_a_resumed_run_finishes_it(self) -> None:
        scene = falling(30, frames="png", animation="apng", picture=False, size=[160, 120])
        folder, command = self.home / "drawn", self.command(scene, "drawn")
        with subprocess.Popen([DRAPE, *command, "--threads", "1", "-q"]) as process:
            while process.poll() is None and not (folder / "frames/0000.png").exists():
                time.sleep(0.001)
            process.terminate()
        self.assertEqual((process.returncode, report(folder)["status"]), (1, "interrupted"))
        self.assertNotIn("frames/0029.png", names(folder))
        self.drape(*command, "--resume")
        whole = self.simulate(scene, "whole") / "animation.png"
        self.assertEqual((folder / "animation.png").read_bytes(), whole.read_bytes())

    def test_a_full_disk_fails_the_run_and_names_the_file(self) -> None:
        """Each file in turn is the first that does not fit."""
        cases = {
            "final.obj": {},
            "frames/0000.obj": {"frames": "obj"},
            "frames/0000.vtu": {"frames": "vtk"},
            "animation.glb": {"animation": "glb"},
            "final.png": {"picture": True, "size": [96, 72]},
            "report.json": {},
            "store/0000.surface": {"frames": "store"},
            "animation.png": {"animation": "apng", "size": [64, 48]},
            "report.html": {"page": True},
        }
        for name, output in list(cases.items())[3:4] if QUICK else cases.items():
            with self.subTest(name):
                frames = (
                    6 if name == "report.json" else 3
                )  # so that it is well over final.obj in size
                scene = {**falling(frames, **{"picture": False, **output}), "adapt": False}
                size = (self.simulate(scene, "full") / name).stat().st_size
                limit = file_size_limit(size - 100)
                self.assertIn(
                    f"{name}: cannot write",
                    self.drape(*self.command(scene, "full"), status=1, preexec_fn=limit),
                )
                left = names(self.home / "full")
                self.assertNotIn(name, left)
                self.assertFalse([name for name in left if name.endswith(".part")])
                for other in set(left) - {"checkpoint.drape"}:
                    assert_whole(self.home / "full" / other)
                if "report.json" in left:
                    self.assertEqual(report(self.home / "full")["status"], "failed")


class LaterRuns(Case):
    def test_earlier_files_go_and_other_files_stay(self) -> None:
        folder = self.simulate(falling(4, **{**EVERYTHING, "size": [16, 16]}), "again")
        mine = {
            "notes.txt": b"mine",
            "frames/0003.obj.bak": b"mine",
            "frames/3.obj": b"mine",
            "frames/0003.vtu": b"edited",
            "film.123.part": b"a download",
            "store/x": b"mine",
            "frames/0100.obj": (folder / "final.obj").read_bytes(),
        }
        for name, data in mine.items():
            (folder / name).write_bytes(data)
        self.simulate(falling(2, picture=False, frames="obj"), "again")
        self.assertEqual(
            names(folder), sorted([*PLAIN, *mine, "frames/0000.obj", "frames/0001.obj"])
        )
        self.assertLessEqual(mine.items(), contents(folder).items())

    def test_a_file_in_the_way_is_refused_and_nothing_is_removed(self) -> None:
        folder = self.simulate(falling(picture=False), "way")
        (folder / "frames").mkdir()
        (folder / "frames/0001.obj").write_text("v 0 0 0\n")
        before = contents(folder)
        message = self.drape(*self.command(falling(frames="obj"), "way"), status=2)
        self.assertIn("frames/0001.obj: this is in the way", message)
        self.assertEqual(contents(folder), before)

    def test_a_folder_of_release_0_1_is_cleared(self) -> None:
        folder = Path(shutil.copytree(Path(__file__).with_name("release-0.1"), self.home / "old"))
        for path in (folder, folder / "frames"):
            path.chmod(0o700)
        for name in ("final.png.4242.part", "frames/0002.obj.4242.part"):
            (folder / name).write_text("half")
        (folder / "frames/0007.png").write_text("mine")
        self.assertIn("must be run again", self.drape("render", folder, status=2))
        self.simulate(falling(picture=False), "old")
        self.assertEqual(names(folder), sorted([*PLAIN, "frames/0007.png"]))

    def test_a_manifest_reaches_only_the_products_of_a_run(self) -> None:
        folder = self.simulate(falling(picture=False), "forged")
        shutil.copy(folder / "final.obj", self.home / "outside.obj")
        manifest = json.loads((folder / "store/manifest.json").read_text())
        manifest["files"] += ["../outside.obj", str(self.home / "outside.obj"), 7]
        for text in (json.dumps(manifest, indent=1), json.dumps(manifest, indent=1)[:40], ""):
            (folder / "store/manifest.json").write_text(text)
            self.assertEqual(names(self.simulate(falling(picture=False), "forged")), PLAIN)
        self.assertTrue((self.home / "outside.obj").exists())

    def test_two_runs_do_not_share_a_folder(self) -> None:
        (self.home / "busy").mkdir()
        lock = os.open(self.home / "busy", os.O_RDONLY)
        self.addCleanup(os.close, lock)
        fcntl.flock(lock, fcntl.LOCK_EX)
        self.assertIn("another run", self.drape(*self.command(falling(), "busy"), status=2))

    def test_outputs_over_their_limits_are_refused_at_once(self) -> None:
        for scene, message in (
            (falling(size=[8193, 16]), "8192"),
            (falling(10001, animation="glb"), "limit of 10000"),
        ):
            self.assertIn(message, self.drape(*self.command(scene, "vast"), status=2))
            self.assertIn(message, self.drape("check", self.home / "vast.yaml", status=2))
        self.assertFalse((self.home / "vast").exists())


class Rendering(Case):
    VIEW = {"camera": {"azimuth": 100}, "colour_by": "tension", "size": [40, 32]}

    @classmethod
    def setUpClass(cls) -> None:
        """The scene and its mesh are gone, and the run has moved, by the time that it is drawn."""
        super().setUpClass()
        mesh = cls.home / "wedge.obj"
        mesh.write_text(
            "v 0 0 0\nv .1 0 0\nv 0 .1 0\nv 0 0 .1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n"
        )
        scene = falling(2, frames="png", animation="apng", page=False, colours="#208040")
        scene["cloths"][0].update(name="flag", pins=[{"edge": "left"}])
        scene["obstacles"] = [
            {
                "shape": "mesh",
                "file": "wedge.obj",
                "position": [0, 0, -0.2],
                "motion": [{"time": 0.1, "turn": [0, 0, 90]}],
            }
        ]
        cls.first = cls.simulate(scene, "first").rename(cls.home / "moved")
        scene["output"].update(cls.VIEW)
        cls.second = cls.simulate(scene, "second")
        for path in (mesh, *cls.home.glob("*.yaml")):
            path.unlink()

    def assert_same_pictures(self, drawn: Path, run: Path) -> None:
        pictures = ["animation.png", "final.png", "frames/0000.png", "frames/0001.png"]
        self.assertEqual(names(drawn), [*pictures, "store/manifest.json"])
        for name in pictures:
            self.assertEqual((drawn / name).read_bytes(), (run / name).read_bytes(), name)

    def test_other_settings_give_the_pictures_of_a_run_that_had_them(self) -> None:
        before = contents(self.first)
        settings = [
            word
            for key, value in self.VIEW.items()
            for word in ("--set", f"output.{key}={json.dumps(value)}")
        ]
        self.drape("render", self.first, "-o", "other", *settings)
        self.assert_same_pictures(self.home / "other", self.second)
        self.assertEqual(contents(self.first), before)

    def test_settings_that_are_not_given_are_those_of_the_run(self) -> None:
        self.drape("render", self.second)
        self.assert_same_pictures(self.second / "render", self.second)
        self.drape("render", self.second, "--set", "output={frames: [], animation: []}")
        self.assertEqual(names(self.second / "render"), ["final.png", "store/manifest.json"])

    def test_what_cannot_be_drawn_is_refused_with_its_cause(self) -> None:
        plain = self.simulate(falling(picture=False), "plain")
        damaged = Path(shutil.copytree(plain, self.home / "damaged"))
        os.truncate(damaged / "store/final.surface", 200)
        for arguments, message in (
            (["nowhere"], "not the folder of a run"),
            ([damaged], "final.surface: damaged"),
            ([plain, "-o", plain], "holds a run"),
            ([plain, "--set", "output.frames=png"], "kept no frames"),
            ([plain, "--set", "output.frames=obj"], "only pictures"),
            ([plain, "--set", "output.colour_by=thread"], "threads are kept only"),
            ([plain, "--set", "output.colours={cloth1: '#000000'}"], "did you mean 'cloth0'"),
            ([plain, "--set", "duration=2"], "only keys that start with 'output.'"),
        ):
            self.assertIn(message, self.drape("render", *arguments, status=2))
        self.assertEqual(names(plain), PLAIN)


@unittest.skipUnless(
    os.path.exists(DRAPE + "-mpi") and shutil.which("mpirun") and not QUICK,
    "needs drape-mpi, and is not quick",
)
class Ranks(Case):
    def test_two_ranks_write_all_that_one_process_does(self) -> None:
        scene = falling(6, **EVERYTHING)
        scene["cloths"][0]["particles"] = 17
        folder = self.simulate(falling(8, picture=False, frames="obj"), "ranks")
        allowed = {
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
        }
        subprocess.run(
            [
                "mpirun",
                "-n",
                "2",
                DRAPE + "-mpi",
                *self.command(scene, "ranks"),
                "--threads",
                "1",
                "-q",
                "--partition",
                "uniform",
            ],
            env={**os.environ, **allowed},
            check=True,
            timeout=300,
        )
        self.assertEqual(
            names(folder), sorted([*names(self.simulate(scene, "one")), "timeline.png"])
        )
        self.assertEqual((folder / "frames.pvd").read_text().count("<DataSet"), 6)
        self.assertEqual(
            (folder / "report.html").read_text(encoding="utf-8").count("data:image"), 6
        )
        self.drape("render", folder)  # with one camera for all the frames
        self.assertEqual(
            (folder / "animation.png").read_bytes(), (folder / "render/animation.png").read_bytes()
        )


if __name__ == "__main__":
    main()
