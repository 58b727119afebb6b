# A circle skirt of two halves on a waistband, cut on the bias: the yarns cross the middle of
# the front and of the back at 45 degrees.
duration: 2
mannequin: {arms: 68}
cloths:
  - &half # of a ring, from 11.5 to 66 cm
    name: front
    fabric: wool-plain
    spacing: 8 mm
    grain: 45
    position: [0, -0.145, 1.065]
    outline:
      - [-0.115, 0.115]
      - {to: [-0.66, 0.115], edge: left}
      - {to: [0.66, 0.115], via: [0, -0.545], edge: hem}
      - {to: [0.115, 0.115], edge: right}
      - {to: [-0.115, 0.115], via: [0, 0], edge: waist}
  - {<<: *half, name: back, position: [0, 0.145, 1.065], rotate: [0, 0, 180]}
  - name: band
    fabric: cotton-denim
    size: [0.7226, 0.04]
    spacing: 8 mm
    wrap: 0.13
    position: [0, 0, 1.095]
    rotate: [90, 0, 90]
seams:
  - [front.left, back.right]
  - [front.right, back.left]
  - [band.left, band.right]
  - [front.waist, {edge: band.bottom, to: 0.5}]
  - [back.waist, {edge: band.bottom, from: 0.5}]
output:
  size: [900, 1200]
  camera: {azimuth: 0, elevation: 12}
  colours: ["#4f8f6b", "#4f8f6b", "#6b4a2b"]
