# It states no grid, and is long enough for its default one to depend on the fabric.
duration: 2
fps: 2
cloths:
  - fabric: {weight: 0.15, stretch: 2000, shear: 40, bend: 1.0e-5}
    outline: [[0, 0], [2, 0], [2, 0.06], [0, 0.1]]
    pins: [{at: [0, 0]}, {at: [2, 0]}]
output: {picture: false}
