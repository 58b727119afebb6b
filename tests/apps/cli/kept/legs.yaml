# The scene of tests/fuzz/inputs/checkpoint/legs.drape, which every release must be able to resume.
# It was run on three ranks, with --cuts 3,90.
duration: 4
adapt: false
air: {drag: 20}
cloths:
  - {fabric: wool-plain, size: [0.2, 0.2], particles: 5, rotate: [60, 0, 0], pins: [{edge: top}]}
output: {picture: false}
