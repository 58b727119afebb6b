# A sleeveless dress, with waist darts and a half-circle skirt, on a mannequin that sets off walking.
duration: 3
mannequin: {arms: 30, walk: 0.9 m/s, start: 0.4}
cloths:
  - name: front
    fabric: &fabric silk-twill
    spacing: &spacing 8 mm
    position: [0, -0.125, 1.075]
    rotate: [90, 0, 0]
    outline:
      - [-0.21, 0]
      - {to: [-0.09, 0], edge: waist}
      - {to: [-0.065, 0], dart: [-0.07, 0.15]}
      - {to: [0.065, 0], edge: waist}
      - {to: [0.09, 0], dart: [0.07, 0.15]}
      - {to: [0.21, 0], edge: waist}
      - {to: [0.23, 0.18], edge: right}
      - {to: [0.145, 0.375], control: [0.13, 0.2], edge: arm}
      - {to: [0.085, 0.39], edge: right-shoulder}
      - {to: [-0.085, 0.39], via: [0, 0.29], edge: neck}
      - {to: [-0.145, 0.375], edge: left-shoulder}
      - {to: [-0.23, 0.18], control: [-0.13, 0.2], edge: arm}
      - {to: [-0.21, 0], edge: left}
  - name: back
    fabric: *fabric
    spacing: *spacing
    position: [0, 0.125, 1.075]
    rotate: [90, 0, 180]
    outline:
      - [-0.21, 0]
      - {to: [-0.09, 0], edge: waist}
      - {to: [-0.065, 0], dart: [-0.07, 0.15]}
      - {to: [0.065, 0], edge: waist}
      - {to: [0.09, 0], dart: [0.07, 0.15]}
      - {to: [0.21, 0], edge: waist}
      - {to: [0.23, 0.18], edge: right}
      - {to: [0.145, 0.375], control: [0.13, 0.2], edge: arm}
      - {to: [0.085, 0.39], edge: right-shoulder}
      - {to: [-0.085, 0.39], via: [0, 0.345], edge: neck}
      - {to: [-0.145, 0.375], edge: left-shoulder}
      - {to: [-0.23, 0.18], control: [-0.13, 0.2], edge: arm}
      - {to: [-0.21, 0], edge: left}
  - &skirt # a quarter of a ring, from 23.55 to 82 cm
    name: skirt-front
    fabric: *fabric
    spacing: *spacing
    wrap: {radius: 0.135, apex: 0.2355}
    position: [0, 0, 1.06]
    rotate: [90, 0, 0]
    outline:
      - [-0.1665, 0.069]
      - {to: [-0.5798, -0.3443], edge: left}
      - {to: [0.5798, -0.3443], via: [0, -0.5845], edge: hem}
      - {to: [0.1665, 0.069], edge: right}
      - {to: [-0.1665, 0.069], via: [0, 0], edge: waist}
  - {<<: *skirt, name: skirt-back, rotate: [90, 0, 180]}
seams:
  - [front.left, back.right]
  - [front.right, back.left]
  - [front.left-shoulder, back.right-shoulder]
  - [front.right-shoulder, back.left-shoulder]
  - [front.waist, skirt-front.waist]
  - [back.waist, skirt-back.waist]
  - [skirt-front.left, skirt-back.right]
  - [skirt-front.right, skirt-back.left]
output:
  size: [900, 1200]
  camera: {azimuth: 35, elevation: 8}
  colours: ["#b5373f", "#b5373f", "#b5373f", "#b5373f"]
