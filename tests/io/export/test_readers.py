"""Other people's programs read the results: meshio, Pillow and Blender, where installed."""

import importlib.util
import json
import math
import struct
import unittest
from pathlib import Path
from xml.etree import ElementTree

from runs import (
    HAS_BLENDER,
    LINEAR,
    NASTY,
    QUICK,
    Case,
    blender_run,
    falling,
    main,
    obj_read,
    report,
)

IMPORTER = Path(__file__).resolve().with_name("blender_import.py")


def needs(module: str):
    return unittest.skipUnless(importlib.util.find_spec(module), f"there is no {module}")


@needs("meshio")
@unittest.skipIf(QUICK, "meshio is slow to load")
class Vtk(Case):
    def test_a_series_holds_a_free_fall(self) -> None:
        import meshio

        scene = falling(4, frames=["vtk", "obj"], picture=False)
        scene["duration"] = 0.09
        scene["cloths"].append(
            {
                "name": NASTY,
                "fabric": LINEAR,
                "disc": 0.2,
                "particles": 9,
                "position": [1, 0, 0],
                "velocity": [2, 0, 0],
            }
        )
        folder = self.simulate(scene, "fall")
        entries = ElementTree.parse(folder / "frames.pvd").findall("Collection/DataSet")
        times = [float(entry.get("timestep")) for entry in entries]
        self.assertEqual([round(time * 300) for time in times], [0, 10, 20, 27])
        for time, entry in zip(times, entries):
            path = folder / entry.get("file")
            mesh, cloths = meshio.read(path), obj_read(path.with_suffix(".obj"))
            self.assertLess(abs(mesh.points - (cloths[0]["v"] + cloths[1]["v"])).max(), 1e-9)
            self.assertEqual(mesh.cells_dict["triangle"].tolist(), cloths[0]["f"] + cloths[1]["f"])
            self.assertEqual(
                mesh.cell_data["cloth"][0].tolist(),
                [0] * len(cloths[0]["f"]) + [1] * len(cloths[1]["f"]),
            )
            velocity = mesh.point_data["velocity"]
            self.assertLess(abs(velocity[:, 2] + 9.81 * time).max(), 0.01)
            self.assertLess(abs(velocity[:, 0] - 2 * (mesh.points[:, 0] > 0.5)).max(), 0.01)

    def test_a_hanging_strip_bears_the_weight_below_each_point(self) -> None:
        import meshio

        scene = {
            "duration": "rest",
            "gravity": [9.81, 0, 0],
            "adapt": False,
            "cloths": [
                {
                    "fabric": {**LINEAR, "stretch": 100},
                    "size": [0.4, 0.1],
                    "particles": [9, 3],
                    "pins": [{"edge": "left"}],
                }
            ],
            "output": {"frames": "vtk", "picture": False},
        }
        fields = meshio.read(self.simulate(scene, "strip") / "frames/0001.vtu").point_data
        warp = fields["flat"][:, 0]
        inner = (warp > 0.01) & (warp < 0.39)
        weight = 0.2 * 9.81 * (0.4 - warp[inner])
        self.assertLess(abs(fields["tension"][inner, 0] / weight - 1).max(), 0.02)
        self.assertLess(abs(fields["strain"][inner, 0] * 100 / weight - 1).max(), 0.02)
        self.assertEqual(fields["level"].max(), 0)

    def test_cloth_round_a_cylinder_has_its_curvature(self) -> None:
        import meshio

        scene = {
            "duration": 0,
            "cloths": [{"fabric": LINEAR, "size": [0.2, 0.2], "particles": 17, "wrap": 0.1}],
            "adapt": False,
            "output": {"frames": "vtk", "picture": False},
        }
        mesh = meshio.read(self.simulate(scene, "round") / "frames/0000.vtu")
        warp, curvature = mesh.point_data["flat"][:, 0], mesh.point_data["curvature"]
        inner = (warp > 0.001) & (warp < 0.199)
        self.assertLess(abs(curvature[inner, 0] + 10).max(), 0.05)  # the face is outside
        self.assertLess(abs(curvature[:, 1]).max(), 0.05)


@needs("PIL")
class AnimatedPicture(Case):
    def test_it_holds_the_picture_of_each_frame(self) -> None:
        from PIL import Image

        folder = self.simulate(falling(3, frames="png", animation="apng", picture=False), "film")
        with Image.open(folder / "animation.png") as film:
            self.assertEqual((film.n_frames, film.info["loop"]), (3, 0))
            for frame in range(3):
                film.seek(frame)
                self.assertAlmostEqual(film.info["duration"], 1000 / 30)
                with Image.open(folder / f"frames/{frame:04}.png") as picture:
                    self.assertEqual(film.convert("RGB").tobytes(), picture.tobytes())


class Gltf(Case):
    """The mesh adapts as a disc swings; a box turns, and a mesh grows."""

    FRAMES, FPS = 4, 25

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        for shape in range(2):
            (cls.home / f"tent{shape}.obj").write_text(
                f"v 0 0 0\nv .1 0 0\nv 0 .1 {shape}\nf 1 2 3\n"
            )
        scene = falling(animation="glb", frames="obj", picture=False, colours={"=*": "#ff8000"})
        scene.update(fps=cls.FPS, duration=(cls.FRAMES - 1) / cls.FPS)
        scene["cloths"] = [
            {
                "name": NASTY,
                "fabric": LINEAR,
                "disc": 0.3,
                "particles": 33,
                "pins": [{"at": [-0.1, 0]}],
            }
        ]
        scene["obstacles"] = [
            {
                "shape": "box",
                "size": [0.4, 0.2, 0.1],
                "position": [1, 2, 3],
                "motion": [{"time": 0.12, "move": [0, 0.3, 0], "turn": [0, 0, 270]}],
            },
            {
                "shape": "capsule",
                "radius": 0.1,
                "length": 0.4,
                "position": [0, 1, 0],
                "rotate": [0, 90, 0],
            },
            {
                "shape": "cylinder",
                "radius": 0.1,
                "length": 0.4,
                "position": [0, -1, 0],
                "rotate": [90, 0, 0],
            },
            {"shape": "mesh", "file": "tent#.obj", "fps": 5, "position": [2, 0, 0]},
            {"shape": "plane", "position": [0, 0, -1]},
        ]
        cls.folder = cls.simulate(scene, "swing")
        cls.frames = [obj_read(cls.folder / f"frames/{k:04}.obj")[0] for k in range(cls.FRAMES)]

    def assert_follows_the_frames(self, flats: list, shapes: list) -> None:
        """Wherever a frame has a particle, the animation has a vertex, and in the same place."""
        self.assertGreater(len({len(frame["v"]) for frame in self.frames}), 1)

        def key(flat):
            return (round(flat[0] * 3200), round(flat[1] * 3200))

        def on_grid(flat):
            return all(abs(part * 160 / 3 % 1 - 0.5) > 0.4999 for part in flat)

        numbers = {key(flat): number for number, flat in enumerate(flats) if on_grid(flat)}
        for frame, shape in zip(self.frames, shapes, strict=True):
            pairs = [
                (shape[numbers[key(flat)]], position)
                for flat, position in zip(frame["vt"], frame["v"])
                if on_grid(flat)
            ]
            self.assertGreater(len(pairs), 10)
            self.assertLess(max(math.dist(*pair) for pair in pairs), 1e-5)

    def test_the_file_follows_the_specification(self) -> None:
        data = (self.folder / "animation.glb").read_bytes()
        magic, version, size, length, kind = struct.unpack_from("<4sIII4s", data)
        self.assertEqual(
            (magic, version, size, length % 4, kind), (b"glTF", 2, len(data), 0, b"JSON")
        )
        root, binary = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.assertEqual(root["buffers"], [{"byteLength": len(binary)}])

        def read(index: int) -> list:
            accessor = root["accessors"][index]
            view = root["bufferViews"][accessor["bufferView"]]
            form = "<" + "f" * len(accessor["min"])
            rows = list(
                struct.iter_unpack(form, binary[view["byteOffset"] :][: view["byteLength"]])
            )
            self.assertEqual(
                (len(rows), [*map(min, zip(*rows))], [*map(max, zip(*rows))]),
                (accessor["count"], accessor["min"], accessor["max"]),
            )
            return rows

        self.assertEqual(
            [node["name"] for node in root["nodes"]],
            [NASTY, "box0", "capsule1", "cylinder2", "mesh3", "plane4"],
        )
        for mesh in root["meshes"]:
            for normal in read(mesh["primitives"][0]["attributes"]["NORMAL"]):
                self.assertAlmostEqual(math.hypot(*normal), 1, 5)
        cloth = root["meshes"][0]["primitives"][0]
        colour = root["materials"][cloth["material"]]["pbrMetallicRoughness"]["baseColorFactor"]
        self.assertLess(math.dist(colour, [1, 0.2159, 0, 1]), 1e-3)
        start = read(cloth["attributes"]["POSITION"])
        moves = [[(0, 0, 0)] * len(start)] + [
            read(target["POSITION"]) for target in cloth["targets"]
        ]
        self.assert_follows_the_frames(
            [(u, 1 - v) for u, v in read(cloth["attributes"]["TEXCOORD_0"])],
            [
                [(a[0] + b[0], -a[2] - b[2], a[1] + b[1]) for a, b in zip(start, move)]
                for move in moves
            ],
        )
        times = read(root["animations"][0]["samplers"][0]["input"])
        for (time,), frame in zip(times, report(self.folder)["frames"], strict=True):
            self.assertAlmostEqual(time, frame["time"], 6)

    @unittest.skipUnless(HAS_BLENDER, "needs blender, and is not quick")
    def test_blender_plays_it(self) -> None:
        seen = self.home / "seen.json"
        blender_run(IMPORTER, self.folder / "animation.glb", self.FPS, self.FRAMES, seen)
        objects = json.loads(seen.read_bytes())
        cloth = next(found for name, found in objects.items() if name.startswith("="))
        self.assert_follows_the_frames(cloth["flats"], cloth["shapes"])
        for name, frame, low, high in (
            ("box0", 0, (0.8, 1.9, 2.95), (1.2, 2.1, 3.05)),
            ("box0", 1, (0.9, 1.9, 2.95), (1.1, 2.3, 3.05)),
            ("box0", 2, (0.8, 2.1, 2.95), (1.2, 2.3, 3.05)),
            ("capsule1", 0, (-0.3, 0.9, -0.1), (0.3, 1.1, 0.1)),
            ("cylinder2", 3, (-0.1, -1.2, -0.1), (0.1, -0.8, 0.1)),
            ("mesh3", 2, (2, 0, 0), (2.1, 0.1, 0.4)),
        ):
            axes = list(zip(*objects[name]["shapes"][frame]))
            self.assertLess(math.dist([*map(min, axes), *map(max, axes)], low + high), 1e-4, name)


if __name__ == "__main__":
    main()
