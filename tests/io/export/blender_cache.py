"""Run by Blender: plays a point cache on its mesh, and writes down the vertices of each frame."""

import json
import sys

import bpy

mesh, cache, frames, target = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.wm.obj_import(filepath=mesh, forward_axis="Y", up_axis="Z")
(thing,) = bpy.context.scene.objects
modifier = thing.modifiers.new("cache", "MESH_CACHE")
modifier.cache_format = cache[-3:].upper()
modifier.filepath = cache

shapes = []
for frame in range(int(frames)):
    bpy.context.scene.frame_set(frame)
    posed = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
    shapes.append([tuple(posed.matrix_world @ vertex.co) for vertex in posed.data.vertices])
with open(target, "w", encoding="utf-8") as file:
    json.dump(shapes, file)
