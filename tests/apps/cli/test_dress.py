"""drape dress, drawings of patterns, textures, and what a failed sewing leaves."""

import json
import math
import os
import struct
import unittest
import zlib
from pathlib import Path

from runs import (
    HAS_BLENDER,
    LINEAR,
    QUICK,
    Case,
    blender_run,
    falling,
    main,
    names,
    obj_read,
    report,
)

HERE = Path(__file__).parent
GARMENTS = HERE.parents[2] / "scenes/garments"
SMALL = ("--spacing", "3cm", "--set", "output.size=[90,120]", "--set", "output.quality=draft")
RED, BLUE = b"\xff\0\0", b"\0\0\xff"


def form_text(scale, up):
    """A dress form 1.7 m tall, with a waist of 69 cm and hips of 94."""
    rings = [(0, 0.1), (0.6, 0.12), (0.92, 0.15), (1.08, 0.11), (1.3, 0.13), (1.7, 0.05)]
    lines = []
    for height, radius in rings:
        for k in range(24):
            x, y = radius * math.cos(k * math.pi / 12), radius * math.sin(k * math.pi / 12)
            place = (x, height, -y) if up == "y" else (x, y, height)
            lines.append("v " + " ".join(f"{part * scale:.9g}" for part in place))
    for first in range(24 * (len(rings) - 1)):
        second = first - first % 24 + (first + 1) % 24
        lines.append(f"f {first + 1} {second + 1} {second + 25} {first + 25}")
    return "\n".join(lines) + "\n"


def png_of(rows):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    head = struct.pack(">IIBBBBB", len(rows[0]), len(rows), 8, 2, 0, 0, 0)
    data = zlib.compress(b"".join(b"\0" + b"".join(row) for row in rows))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", data) + chunk(b"IEND", b"")


def pixels_of(path):
    """Rows of red, green and blue."""
    data, packed, at = path.read_bytes(), b"", 8
    width, height = struct.unpack_from(">II", data, 16)
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8 :][:size] if kind == b"IDAT" else b""
        at += size + 12
    raw, rows, above = zlib.decompress(packed), [], [0] * (3 * width + 3)
    for y in range(height):
        kind, *line = raw[y * (3 * width + 1) :][: 3 * width + 1]
        row = [0, 0, 0]
        for x, byte in enumerate(line):
            a, b, c = row[x], above[x + 3], above[x]
            paeth = min((a, b, c), key=lambda value, guess=a + b - c: abs(guess - value))
            row.append((byte + (0, a, b, (a + b) // 2, paeth)[kind]) % 256)
        rows.append([row[x : x + 3] for x in range(3, len(row), 3)])
        above = row
    return rows


class Dress(Case):
    def dress(self, name, *more, status=0):
        pattern = os.path.relpath(GARMENTS / "flared-skirt.json", self.home)
        return self.streams(
            "dress", pattern, "-o", name, "--threads", 1, *SMALL, *more, status=status
        ).stderr

    def test_the_units_and_the_up_axis_are_found(self) -> None:
        for scale, up, unit in ((100, "y", "centimetres"), (1 / 0.0254, "z", "inches")):
            (self.home / "form.obj").write_text(form_text(scale, up))
            said = self.dress(unit, "--body", "form.obj", "--set", "duration=0")
            self.assertIn(f"in {unit}, with {up} up: 1.7 m tall", said)
            body = obj_read(self.home / unit / "body.obj")[0]
            self.assertAlmostEqual(max(z for _, _, z in body["v"]), 1.7, 6)
            self.assertAlmostEqual(
                report(self.home / unit)["frames"][0]["centre"][2], 0.76, delta=0.06
            )

    @unittest.skipIf(QUICK, "long")
    def test_it_comes_to_rest_and_its_scene_repeats_it(self) -> None:
        self.dress("worn", "--fabric", "wool-plain")
        worn = self.home / "worn"
        self.assertEqual(report(worn)["status"], "at_rest")
        self.assertAlmostEqual(report(worn)["fit"]["hem"]["height"], 0.48, delta=0.06)
        self.assertLessEqual(
            {f"fit/{name}.png" for name in ("back", "ease", "pressure", "pieces")}, set(names(worn))
        )
        self.streams("run", "worn/scene.yaml", "-o", "again", "--threads", 2)
        self.assertEqual(
            (worn / "final.obj").read_bytes(), (self.home / "again/final.obj").read_bytes()
        )
        self.drape("render", worn, "--set", "output.colour_by=pressure")

    def test_a_scene_of_someone_else_is_kept(self) -> None:
        (self.home / "mine").mkdir()
        (self.home / "mine/scene.yaml").write_text("duration: 1\n")
        self.assertIn("in the way", self.dress("mine", status=2))
        self.assertEqual((self.home / "mine/scene.yaml").read_text(), "duration: 1\n")

    def test_a_garment_that_cannot_close_shows_how_far_it_got(self) -> None:
        barrel = "obstacles=[{shape: cylinder, radius: 0.3, length: 3, position: [0, 0, 1]}]"
        said = self.dress(
            "tight",
            "--set",
            barrel,
            "--set",
            "cloths.0.pieces={front: {position: [0, -0.5, 0]}}",
            status=2,
        )
        self.assertRegex(
            said, r"flared-skirt.json:\d+: this seam will not close.* mm open.*tight shows how far"
        )
        self.assertEqual(report(self.home / "tight")["status"], "failed")
        self.assertLessEqual({"final.obj", "final.png"}, set(names(self.home / "tight")))

    def test_a_drawing_is_checked_and_not_dressed(self) -> None:
        self.assertIn("no seams", self.streams("dress", GARMENTS / "shift.svg", status=2).stderr)
        self.streams("check", GARMENTS / "shift.svg", "-o", "flat")
        self.assertEqual(names(self.home / "flat"), ["pieces.png"])


class Looks(Case):
    def upright(self, name, **output):
        """It fills the middle of the picture, with its warp upright and its face to the camera."""
        scene = falling(1, **{"camera": {"azimuth": 0, "elevation": 0}, "size": [64, 64], **output})
        scene["cloths"][0].update(rotate=[90, -90, 0])
        return self.simulate(scene, name)

    def test_an_image_stands_upright_along_the_warp_in_every_file(self) -> None:
        (self.home / "print.png").write_bytes(png_of([[RED, BLUE], [BLUE, BLUE]]))
        run = self.upright(
            "printed", textures={"image": "print.png", "repeat": 0.2}, animation="glb"
        )
        self.drape("render", run)
        for picture in (run / "final.png", run / "render/final.png"):
            rows = pixels_of(picture)
            reds = [rows[y][x][0] > rows[y][x][2] for y in (20, 44) for x in (20, 44)]
            self.assertEqual(reds, [True, False, False, False])
        self.assertIn("mtllib cloth.mtl\no cloth0\nusemtl cloth0", (run / "final.obj").read_text())
        self.assertIn("map_Kd -s 5 5 1 ./textures/0000.png", (run / "cloth.mtl").read_text())
        self.assertEqual(pixels_of(run / "textures/0000.png")[0], [[0, 0, 255], [255, 0, 0]])
        if HAS_BLENDER:
            blender_run(
                HERE / "blender_textures.py", run / "animation.glb", self.home / "seen.json"
            )
            self.assertEqual(json.loads((self.home / "seen.json").read_text()), {"cloth0": [2, 2]})

    def test_a_u3m_fabric_brings_its_colour_map(self) -> None:
        (self.home / "map.png").write_bytes(png_of([[BLUE]]))
        image = {"path": "map.png", "width": 10, "height": 10}
        material = {"front": {"basecolor": {"texture": {"image": image}}}}
        (self.home / "m.u3m").write_text(json.dumps({"schema": "1.1", "material": material}))
        run = self.upright("mapped", textures={"image": "m.u3m"})
        self.assertIn("map_Kd -s 10 10 1", (run / "cloth.mtl").read_text())

    def test_a_damaged_image_is_refused(self) -> None:
        for name, data in (("a.jpg", b"\xff\xd8\xff\xe0 cut"), ("a.png", b"words")):
            (self.home / name).write_bytes(data)
            command = self.command(falling(1, textures={"image": name}), "bad")
            self.assertIn(f"{name} cannot be read as PNG or JPEG", self.drape(*command, status=2))

    def test_obstacles_are_coloured_or_hidden_and_the_camera_is_aimed(self) -> None:
        scene = falling(1, size=[32, 32], camera={"target": [0.3, 0, 0], "zoom": 3})
        scene["obstacles"] = [{"shape": "sphere", "radius": 0.05, "position": [0.3, 0, 0]}]
        for look, is_green in (("#00c000", True), ("hidden", False)):
            scene["output"]["obstacles"] = look
            red, green, _ = pixels_of(self.simulate(scene, "aimed") / "final.png")[16][16]
            self.assertEqual(green > red + 40, is_green)


class Meshes(Case):
    def test_a_garment_from_a_mesh_takes_pins(self) -> None:
        corners = "v 0 0 0\nv .2 0 0\nv .2 .2 0\nv 0 .2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
        (self.home / "square.obj").write_text(corners + "f 1/1 2/2 3/3 4/4\n")
        scene = falling(7, picture=False)
        pins = [{"at": [0.21, 0.19, 1]}]
        scene["cloths"] = [
            {
                "garment": "square.obj",
                "fabric": LINEAR,
                "spacing": 0.04,
                "position": [0, 0, 1],
                "pins": pins,
            }
        ]
        points = obj_read(self.simulate(scene, "pinned") / "final.obj")[0]["v"]
        self.assertLess(min(math.dist(point, (0.2, 0.2, 1)) for point in points), 1e-6)
        self.assertLess(min(z for _, _, z in points), 0.9)


if __name__ == "__main__":
    main()
