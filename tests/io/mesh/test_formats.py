"""PLY and glTF files, built here from their specifications, as drape check reports them."""

import base64
import json
import re
import struct
from pathlib import Path

from runs import LINEAR, Case, falling, main

INPUTS = Path(__file__).resolve().parents[2] / "fuzz/inputs"
TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
SQUARE = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]
UNIT = [0, 1, 0, 1, 0, 0]
QUARTER_TURN = [0, 0, 0.5**0.5, 0.5**0.5]


class MeshCase(Case):
    def check(self, file, status=0, **keys):
        scene = {
            "duration": 0,
            "cloths": [{"fabric": LINEAR, "disc": 0.1, "particles": 5, "position": [0, 0, 20]}],
            "obstacles": [{"shape": "mesh", "file": str(file), **keys}],
        }
        return self.streams("check", self.command(scene, "check")[1], status=status)

    def assert_mesh(self, file, triangles, bounds, **keys):
        printed = self.check(file, **{"up": "z", **keys}).stdout
        self.assertIn(f": {triangles} triangle", printed)
        found = re.search(r"x (\S+) to (\S+), y (\S+) to (\S+), z (\S+) to (\S+) m", printed)
        self.assertEqual([*map(float, found.groups())], bounds)

    def assert_refused(self, file, message):
        self.assertIn(message, self.check(file, status=2, up="z").stderr)

    def save(self, name, data):
        (self.home / name).write_bytes(data)
        return name


def ply_header(form, points, lists="face 1", vertex="float"):
    axes = "".join(f"property {vertex} {axis}\n" for axis in "xyz")
    return (
        f"ply\nformat {form} 1.0\nelement vertex {points}\n{axes}"
        f"element {lists}\nproperty list uchar int vertex_indices\nend_header\n"
    )


def ply_text(points, row, lists="face 1"):
    rows = "".join(" ".join(map(str, point)) + "\n" for point in points)
    return ply_header("ascii", len(points), lists) + rows + row


class Ply(MeshCase):
    def test_a_strip_is_all_of_its_triangles(self) -> None:
        self.assertIn(": 2 triangles", self.check(INPUTS / "ply/strip.ply").stdout)
        text = ply_text([*SQUARE, (0, 0, 1)], "8 0 1 2 3 -1 0 1 4\n", "tristrips 1")
        self.assert_mesh(self.save("m.ply", text.encode()), 3, [0, 1, 0, 1, 0, 1])

    def test_binary_data_may_begin_with_any_byte(self) -> None:
        self.assertIn(": 1 triangle", self.check(INPUTS / "ply/first-byte-0a.ply").stdout)
        for first in b"\n\r \t\0#":
            for ending in ("\n", "\r\n"):
                head = ply_header("binary_big_endian", 3, vertex="uchar").replace("\n", ending)
                data = bytes([first, 0, 0, 40, 0, 0, 40, 10, 0]) + struct.pack(">B3i", 3, 0, 1, 2)
                bounds = [first / 100, 0.4, 0, 0.1, 0, 0]
                self.assert_mesh(self.save("m.ply", head.encode() + data), 1, bounds, scale="cm")

    def test_text_may_be_in_any_encoding_and_have_any_line_ends(self) -> None:
        text = ply_text(SQUARE, "4 0 1 3 2\n")
        for data in (
            text.encode("utf-8-sig"),
            text.encode("utf-16"),
            text.replace("\n", "\r").encode(),
            text.replace("\n", " \r\n").encode(),
        ):
            self.assert_mesh(self.save("m.ply", data), 2, UNIT)

    def test_damage_is_refused_with_its_place(self) -> None:
        for text, message in (
            (ply_text(SQUARE, "3 0 1 9\n"), "m.ply:14: there is no vertex 9"),
            (ply_text(SQUARE, "4 0 1 2"), "cut short or damaged at face 1 of 1"),
            (ply_text([("0,5", 0, 0)], ""), "m.ply:10: '0,5' is not a number"),
            (ply_header("ascii", 4)[:60], "m.ply: the file ends before 'end_header'"),
        ):
            self.assert_refused(self.save("m.ply", text.encode()), message)


class Document:
    """One node, which shows one primitive."""

    def __init__(self):
        self.data, self.node, self.primitive = b"", {"mesh": 0}, {}
        self.root = {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [self.node],
            "meshes": [{"primitives": [self.primitive]}],
            "accessors": [],
            "bufferViews": [],
        }
        self.primitive["attributes"] = {"POSITION": self.accessor(TRIANGLE)}

    def view(self, rows, code):
        data = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        views = self.root["bufferViews"]
        views.append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)})
        self.data += data + bytes(-len(data) % 4)
        return len(views) - 1

    def accessor(self, rows, code="f", **more):
        self.root["accessors"].append(
            {
                "bufferView": self.view(rows, code),
                "componentType": {"B": 5121, "h": 5122, "H": 5123, "f": 5126}[code],
                "type": {1: "SCALAR", 3: "VEC3", 4: "VEC4"}[len(rows[0])],
                "count": len(rows),
                **more,
            }
        )
        return len(self.root["accessors"]) - 1

    def text(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        buffers = [{"byteLength": len(self.data), "uri": uri}]
        return json.dumps({**self.root, "buffers": buffers}).encode()


class Gltf(MeshCase):
    def assert_shows(self, document, triangles, bounds):
        self.assert_mesh(self.save("m.gltf", document.text()), triangles, bounds)

    def test_skins_morphs_and_instances_are_in_their_default_pose(self) -> None:
        self.assert_mesh(INPUTS / "gltf/skinned.gltf", 1, UNIT)
        self.assert_mesh(INPUTS / "gltf/morph.gltf", 1, [0, 2, 0, 1, 0, 0])
        self.assert_mesh(INPUTS / "gltf/required-extension.gltf", 2, [0, 4, 0, 1, 0, 0])

    def test_nodes_are_placed_by_their_parents_and_only_a_scene_is_shown(self) -> None:
        document = Document()
        document.root["scenes"] = [{"nodes": [3]}, {"nodes": [1]}]
        document.root["scene"] = 1
        document.root["nodes"] += [
            {"scale": [2, 2, 2], "rotation": QUARTER_TURN, "children": [0, 2]},
            {"mesh": 0, "translation": [0, 0, 3]},
            {"mesh": 0, "translation": [9, 9, 9]},
        ]
        self.save("the data.bin", document.data)
        file = self.save("m.gltf", document.text("the%20data.bin"))
        self.assert_mesh(file, 2, [-2, 0, 0, 2, 0, 6])

    def test_joints_are_blended_and_the_mesh_node_is_ignored(self) -> None:
        document = Document()
        document.node.update(skin=0, translation=[7, 7, 7])
        document.root["nodes"] += [{}, {"translation": [0, 0, 5]}]
        document.root["skins"] = [{"joints": [1, 2]}]
        document.primitive["attributes"].update(
            JOINTS_0=document.accessor([(0, 1, 0, 0)] * 3, "B"),
            WEIGHTS_0=document.accessor(
                [(255, 0, 0, 0), (255, 0, 0, 0), (204, 51, 0, 0)], "B", normalized=True
            ),
        )
        self.assert_shows(document, 1, [0, 1, 0, 1, 0, 1])

    def test_a_node_overrules_the_weights_of_a_sparse_morph(self) -> None:
        document = Document()
        sparse = {
            "count": 1,
            "indices": {"bufferView": document.view([(2,)], "H"), "componentType": 5123},
            "values": {"bufferView": document.view([(0, 0, 2)], "f")},
        }
        document.root["accessors"].append(
            {"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse}
        )
        document.primitive["targets"] = [{"POSITION": 1}]
        document.root["meshes"][0]["weights"] = [1]
        document.node["weights"] = [0.25]
        self.assert_shows(document, 1, [0, 1, 0, 1, 0, 0.5])

    def test_strips_fans_and_quantized_positions(self) -> None:
        for mode, order in ((5, (0, 1, 2, 3)), (6, (0, 1, 3, 2))):
            document = Document()
            document.root["extensionsRequired"] = ["KHR_mesh_quantization"]
            points = [[-32767 * part for part in point] for point in SQUARE]
            document.primitive.update(
                mode=mode,
                indices=document.accessor([(k,) for k in order], "B"),
                attributes={"POSITION": document.accessor(points, "h", normalized=True)},
            )
            self.assert_shows(document, 2, [-1, 0, -1, 0, 0, 0])

    def test_a_required_extension_that_shapes_it_is_refused_by_name(self) -> None:
        document = Document()
        document.root["extensionsRequired"] = ["KHR_texture_transform"]
        self.assert_shows(document, 1, UNIT)
        document.root["extensionsRequired"].append("EXT_meshopt_compression")
        self.assert_refused(self.save("m.gltf", document.text()), "EXT_meshopt_compression")

    def test_damage_is_refused(self) -> None:
        short, circular = Document(), Document()
        short.root["accessors"][0]["count"] = 6
        circular.node["children"] = [0]
        for data, message in (
            (short.text(), "an accessor overruns its buffer"),
            (circular.text(), "a node is its own ancestor"),
            (Document().text("absent.bin"), "absent.bin"),
            (b'{\n"asset":', "m.gltf:2: its JSON is damaged"),
        ):
            self.assert_refused(self.save("m.gltf", data), message)


class Up(MeshCase):
    def test_our_own_export_comes_back_as_it_was(self) -> None:
        self.assertIn("0.4 x 0.2 x 0 m", self.check(INPUTS / "gltf/own-export.glb", up="y").stdout)
        scene = falling(1, animation="glb", picture=False)
        scene["cloths"][0].update(size=[0.4, 0.2], particles=[5, 5], position=[1, 2, 3])
        file = self.simulate(scene, "flat") / "animation.glb"
        self.assert_mesh(file, 32, [0.8, 1.2, 1.9, 2.1, 3, 3], up="y")

    def test_a_file_that_looks_y_up_gets_a_note_unless_it_is_turned(self) -> None:
        standing = self.save("y.obj", b"v -.2 0 -.1\nv .2 0 .1\nv 0 1.7 0\nf 1 2 3\n")
        upright = self.save("z.obj", b"v -.2 -.1 0\nv .2 .1 0\nv 0 0 1.7\nf 1 2 3\n")
        for file in (standing, INPUTS / "gltf/own-export.glb"):
            self.assertIn("write 'up: y'", self.check(file).stderr)
            for keys in ({"up": "y"}, {"up": "z"}, {"rotate": [90, 0, 0]}):
                self.assertEqual(self.check(file, **keys).stderr, "")
        self.assertEqual(self.check(upright).stderr, "")
        self.assert_mesh(standing, 1, [-0.2, 0.2, -0.1, 0.1, 0, 1.7], up="y")


if __name__ == "__main__":
    main()
