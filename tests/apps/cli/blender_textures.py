"""Run by Blender: imports a glb file, and writes down the size of each object's colour map."""

import json
import sys

import bpy

source, target = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=source, import_shading="SMOOTH")
seen = {
    thing.name: list(link.from_node.image.size)
    for thing in bpy.context.scene.objects
    for link in thing.active_material.node_tree.links
    if link.to_socket.name == "Base Color"
}
with open(target, "w", encoding="utf-8") as file:
    json.dump(seen, file)
