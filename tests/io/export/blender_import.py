"""Run by Blender: imports a glb file, and writes down where each vertex is in each frame."""

import json
import sys

import bpy

source, fps, frames, target = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.fps = int(fps)
# With its default shading, Debian 12's Blender imports no glTF file: its NumPy is too new for it.
bpy.ops.import_scene.gltf(filepath=source, import_shading="SMOOTH")

seen = {thing.name: {"shapes": []} for thing in scene.objects}
for thing in scene.objects:
    if thing.data.uv_layers:
        flats = {
            loop.vertex_index: tuple(corner.uv)
            for loop, corner in zip(thing.data.loops, thing.data.uv_layers[0].data)
        }
        seen[thing.name]["flats"] = [flats[number] for number in range(len(flats))]
for frame in range(int(frames)):
    scene.frame_set(frame)
    for thing in scene.objects:
        posed = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
        seen[thing.name]["shapes"].append(
            [tuple(posed.matrix_world @ vertex.co) for vertex in posed.data.vertices]
        )
with open(target, "w", encoding="utf-8") as file:
    json.dump(seen, file)
