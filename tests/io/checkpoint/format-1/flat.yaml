# flat.drape is this run, interrupted under the build of commit 784b588. Never write it again.
duration: 20
fps: 0.5
cloths:
  - {fabric: cotton-denim, size: [0.04, 0.02], particles: [9, 5], rotate: [90, 0, 0], pins: [{edge: top}]}
output: {picture: false}
