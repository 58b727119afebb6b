duration: rest
cloths:
- fabric: {weight: 0.15, thickness: 0.5 mm, stretch: 2000, shear: 40, bend: 1.0e-5, knit: true}
  size: [1, 1]
obstacles: [{shape: plane}, {shape: mesh, file: m0.obj}]
