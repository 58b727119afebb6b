# sewn.drape is this run, interrupted under the build of commit 784b588. Never write it again.
# Two sewn pieces settle on a pinned third, which lies over a sphere and a mesh.
duration: rest
adapt: {levels: 3}
solver: {block: 8}
cloths:
  - {name: base, fabric: cotton-suiting, size: [0.96, 0.08], particles: [97, 9],
     position: [0.42, 0, 0.0515], pins: [{edge: right}]}
  - {name: left, fabric: cotton-suiting, size: [0.04, 0.06], particles: [5, 7],
     position: [-0.022, 0, 0.056]}
  - {name: right, fabric: cotton-suiting, size: [0.04, 0.06], particles: [5, 7],
     position: [0.022, 0, 0.056]}
seams:
  - [left.right, right.left]
obstacles:
  - {shape: sphere, radius: 0.05}
  - {shape: mesh, file: wedge.obj, position: [0.06, 0, -0.002]}
  - {shape: plane, position: [0, 0, 0.049]}
output: {picture: false}
