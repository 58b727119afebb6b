# What the stored files here were written from. triangle.obj held one triangle.
duration: 0.1
fps: 10
air: {drag: 0}
cloths: [{name: patch, fabric: cotton-denim, size: [0.2, 0.1], particles: [3, 2], position: [0, 0, 1]}]
obstacles:
  - shape: capsule
    radius: 0.1
    length: 0.3
    position: [0, 0, 0.7]
    rotate: [0, 90, 0]
    motion: [{time: 1, move: [0, 0.5, 0]}]
  - {shape: mesh, file: triangle.obj, position: [0, 0, 0.5]}
output: {size: [32, 24], colour_by: strain, colours: "#ff0033"}
