# A round cloth on a round table.
duration: rest
cloths:
  - fabric: cotton-shirting
    disc: 0.9
    particles: [161, 161]
    position: [0, 0, 0.502]
obstacles:
  - {shape: cylinder, radius: 0.25, length: 0.02, position: [0, 0, 0.49], friction: 0.4}
  - {shape: cylinder, radius: 0.02, length: 0.48, position: [0, 0, 0.24]}
  - {shape: cylinder, radius: 0.14, length: 0.015, position: [0, 0, 0.0075]}
  - {shape: plane}
output: {colours: "#3d6a9e"}
