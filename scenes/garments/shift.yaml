# A checked shift with a patch pocket, cut from an SVG pattern, on a mannequin that sets off walking.
duration: 2
mannequin: {arms: 25, walk: 0.8 m/s, start: 0.3}
cloths:
  - pattern: shift.svg
    fabric: cotton-plain
    spacing: 12 mm
    pieces:
      front: {position: [0, -0.15, 1.04], rotate: [90, 0, 0]}
      back: {position: [0, 0.15, 1.04], rotate: [90, 0, 180]}
      pocket: {position: [0.135, -0.165, 0.89], rotate: [90, 0, 0]}
seams:
  - [front.1, back.7]
  - [front.7, back.1]
  - [front.3, back.5]
  - [front.5, back.3]
  - [[pocket.0, pocket.1, pocket.2], front.line0]
hems:
  - {edge: [front.0, back.0], stiffness: 8}
output:
  size: [600, 800]
  camera: {azimuth: 25, elevation: 8}
  textures:
    check: [["#27496d", 30 mm], ["#e9e2d0", 6 mm], ["#b23a48", 14 mm], ["#e9e2d0", 6 mm]]
