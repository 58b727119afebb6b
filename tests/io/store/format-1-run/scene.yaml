# The run in this folder was written by the build of commit 784b588. Never write it again:
#   drape run scene.yaml -o run --threads 1
# Two sewn pieces fall on a third, which lies over a sphere and a moving mesh.
duration: 0.2
fps: 10
adapt: {levels: 2}
solver: {block: 8}
cloths:
  - {name: base, fabric: cotton-suiting, size: [0.64, 0.1], particles: [65, 11],
     position: [0.26, 0, 0.0515]}
  - {name: left, fabric: cotton-suiting, size: [0.04, 0.06], particles: [5, 7],
     position: [-0.022, 0, 0.062]}
  - {name: right, fabric: cotton-suiting, size: [0.04, 0.06], particles: [5, 7],
     position: [0.022, 0, 0.062]}
seams:
  - [left.right, right.left]
obstacles:
  - {shape: sphere, radius: 0.05}
  - shape: mesh
    file: wedge.obj
    position: [0.06, 0, -0.002]
    motion: [{time: 0.2, move: [0.01, 0, 0], turn: [0, 0, 30]}]
  - {shape: plane, position: [0, 0, 0.04]}
  - {shape: box, size: [0.02, 0.03, 0.04], position: [0.2, 0.15, 0.06], rotate: [0, 0, 20]}
  - {shape: capsule, radius: 0.01, length: 0.05, position: [0.3, 0.15, 0.08]}
output:
  frames: store
  forces: true
  page: false
  size: [96, 64]
  camera: {azimuth: 40, elevation: 30, zoom: 1.1}
  colour_by: level
  colours: ["#a33a3a", "#2c6a7f"]
