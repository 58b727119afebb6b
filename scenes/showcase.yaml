# Wool gabardine, from its KES measurements, settles over a round table.
duration: rest
cloths:
  - fabric: wool-gabardine
    size: [0.8, 0.8]
    particles: [177, 177]
    position: [0, 0, 0.472]
    rotate: [0, 0, 12]
obstacles:
  - {shape: cylinder, radius: 0.23, length: 0.02, position: [0, 0, 0.46], friction: 0.4}
  - {shape: cylinder, radius: 0.018, length: 0.45, position: [0, 0, 0.225]}
  - {shape: cylinder, radius: 0.13, length: 0.015, position: [0, 0, 0.0075]}
  - {shape: plane}
