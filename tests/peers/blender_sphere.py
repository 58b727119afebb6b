"""scenes/sphere.yaml in Blender's cloth, with self-collision.

    blender -b -t 1 --factory-startup -P blender_sphere.py -- SIDE QUALITY

Prints "result SECONDS STRAIN HEIGHT": the time of the steps, the last frame's largest strain along
a yarn, and the height of its centre.
"""

import sys
import time

import bpy

WEIGHT, STRETCH, SHEAR, BEND = 0.15, 2000.0, 40.0, 1.0e-5  # SI, as in the scene
THICKNESS = 0.001  # m: the least that Blender takes
# Blender's cloth counts time in frames, and takes gravity as a thousandth of its value in m/s2.
FRAMES_SQUARED = 1000
FRAMES = round(FRAMES_SQUARED**0.5)


def cloth_add(side, quality):
    bpy.ops.mesh.primitive_grid_add(
        x_subdivisions=side - 1, y_subdivisions=side - 1, size=1, location=(0, 0, 0.26)
    )
    cloth = bpy.context.object
    modifier = cloth.modifiers.new("cloth", "CLOTH")
    settings, contact = modifier.settings, modifier.collision_settings
    spacing = 1 / (side - 1)
    # Its vertex mass is kept, and stiffness scaled to match. Springs are divided by their length.
    scale = settings.mass / (WEIGHT * spacing**2) / FRAMES_SQUARED
    settings.quality = quality
    settings.tension_stiffness = settings.compression_stiffness = scale * STRETCH * spacing
    settings.shear_stiffness = scale * SHEAR * spacing
    settings.bending_stiffness = scale * BEND / (0.1 * spacing**2)
    settings.air_damping = settings.bending_damping = 0
    settings.tension_damping = settings.compression_damping = settings.shear_damping = 0
    contact.distance_min = contact.self_distance_min = THICKNESS
    contact.use_self_collision = True
    return cloth


def sphere_add():
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4, radius=0.25)
    sphere = bpy.context.object
    sphere.modifiers.new("collision", "COLLISION")
    sphere.collision.thickness_outer = THICKNESS
    sphere.collision.cloth_friction = 30  # per cent


def main():
    side, quality = (int(word) for word in sys.argv[sys.argv.index("--") + 1 :])
    bpy.ops.wm.read_factory_settings(use_empty=True)
    sphere_add()
    cloth = cloth_add(side, quality)
    bpy.context.scene.frame_set(1)
    start = time.process_time()
    for frame in range(2, FRAMES + 2):
        bpy.context.scene.frame_set(frame)
    seconds = time.process_time() - start
    mesh = cloth.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = [cloth.matrix_world @ vertex.co for vertex in mesh.vertices]
    strain = max(
        abs((points[a] - points[b]).length * (side - 1) - 1)
        for a, b in (edge.vertices for edge in mesh.edges)
    )
    print(f"result {seconds:.2f} {strain:.4f} {sum(p.z for p in points) / len(points):.4f}")


main()
