# A check on motion: a sheet pinned along one edge swings down in vacuum.
# A faithful run has its centre of mass (x, z) within 1 cm of
#   0.2 s (-0.0563, 0.0936)   0.3 s (-0.1599, -0.0623)   0.4 s (-0.3257, -0.1999)   0.5 s (-0.5451, -0.2262)
# and ends with 90 % or more of the 0.715 J that gravity gave it.
duration: 0.5
air: {drag: 0}
adapt: false
self_collision: false
cloths:
  - size: [1, 1]
    particles: [129, 129]
    position: [0, 0, 0.26]
    fabric: {weight: 150 g/m2, thickness: 0.5 mm, stretch: 2000 N/m, shear: 40 N/m, bend: 1.0e-5, damping: 0}
    pins:
      - edge: left
