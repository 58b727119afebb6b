# The scene of tests/fuzz/inputs/checkpoint/rest.drape, which every release must be able to resume.
duration: rest
cloths:
  - {fabric: {from: cotton-denim, W: 250 g/m2}, size: [0.04, 0.02], particles: [9, 5], pins: [{edge: left}]}
output: {picture: false}
