# Wool gabardine, from its KES measurements, settles over a ball on a stand.
duration: rest
cloths:
  - fabric: wool-gabardine
    size: [0.9, 0.9]
    particles: [161, 161]
    position: [0, 0, 0.702]
    rotate: [0, 0, 12]
obstacles:
  - {shape: sphere, radius: 0.14, position: [0, 0, 0.56], friction: 0.6}
  - {shape: cylinder, radius: 0.015, length: 0.45, position: [0, 0, 0.225]}
  - {shape: cylinder, radius: 0.1, length: 0.015, position: [0, 0, 0.0075]}
  - {shape: plane}
