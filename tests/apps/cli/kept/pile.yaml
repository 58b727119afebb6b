# The scene of tests/fuzz/inputs/checkpoint/pile.drape, which every release must be able to resume.
duration: 0.3
fps: 100
adapt: {levels: 2}
solver: {block: 8}
cloths:
  - {fabric: wool-plain, size: [10 cm, 8 cm], particles: [9, 7], position: [0, 0, 0.023]}
  - fabric: lab.csv:F4
    disc: 0.05
    particles: 5
    position: [0, 0, 0.026]
    pins: [{at: [0.025, 0], motion: [{time: 0.3, move: [0, 0, -0.002]}]}]
obstacles:
  - {shape: mesh, file: table.obj, friction: 0.8}
  - {shape: plane, position: [0, 0, 0.012]}
output: {picture: false}
