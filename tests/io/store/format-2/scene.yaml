# What the stored files here were written from. triangle.obj held one triangle, and weave.png
# four pixels, each with a red of 200.
duration: 0.1
fps: 10
air: {drag: 0}
cloths:
  - &left {name: left, fabric: cotton-denim, size: [0.2, 0.1], particles: [3, 2], position: [0, 0, 1]}
  - {<<: *left, name: right, position: [0.2, 0, 1]}
seams: [[left.right, right.left]]
obstacles:
  - {shape: sphere, radius: 0.1, position: [0, 0, 0.7]}
  - {shape: mesh, file: triangle.obj, position: [0, 0, 0.5]}
output:
  size: [32, 24]
  camera: {target: [0.1, 0, 0.9]}
  sheen: 0.25
  obstacles: ["#ff0033", hidden]
  textures: [{image: weave.png, repeat: 0.05}]
