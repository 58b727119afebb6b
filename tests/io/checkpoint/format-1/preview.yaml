# preview.drape is this run, interrupted under the build of commit 784b588. Never write it again.
duration: 20
fps: 0.5
solver: {method: xpbd}
self_collision: {preview: true}
cloths:
  - {fabric: cotton-shirting, size: [0.06, 0.06], particles: 7, position: [0, 0, 0.002]}
  - {fabric: cotton-shirting, size: [0.04, 0.04], particles: 5, position: [0, 0, 0.02]}
obstacles:
  - {shape: plane}
output: {picture: false}
