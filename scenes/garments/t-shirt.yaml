# A jersey T-shirt. The front and back start flat, and the sleeves wrapped round the arms.
duration: 1
mannequin: {arms: 45}
cloths:
  - name: front
    fabric: cotton-jersey
    spacing: 8 mm
    position: [0, -0.13, 0.84]
    rotate: [90, 0, 0]
    outline:
      - [-0.25, 0]
      - {to: [0.25, 0], edge: hem}
      - {to: [0.245, 0.385], edge: right}
      - {to: [0.195, 0.585], control: [0.17, 0.41], edge: right-arm}
      - {to: [0.08, 0.62], edge: right-shoulder}
      - {to: [-0.08, 0.62], via: [0, 0.535], edge: neck}
      - {to: [-0.195, 0.585], edge: left-shoulder}
      - {to: [-0.245, 0.385], control: [-0.17, 0.41], edge: left-arm}
      - {to: [-0.25, 0], edge: left}
  - name: back
    fabric: cotton-jersey
    spacing: 8 mm
    position: [0, 0.13, 0.84]
    rotate: [90, 0, 180]
    outline:
      - [-0.25, 0]
      - {to: [0.25, 0], edge: hem}
      - {to: [0.245, 0.385], edge: right}
      - {to: [0.195, 0.585], control: [0.17, 0.41], edge: right-arm}
      - {to: [0.08, 0.62], edge: right-shoulder}
      - {to: [-0.08, 0.62], via: [0, 0.595], edge: neck}
      - {to: [-0.195, 0.585], edge: left-shoulder}
      - {to: [-0.245, 0.385], control: [-0.17, 0.41], edge: left-arm}
      - {to: [-0.25, 0], edge: left}
  - &sleeve
    name: left-sleeve
    fabric: cotton-jersey
    spacing: 8 mm
    wrap: 63 mm
    position: [0.2, 0.005, 1.335]
    rotate: [45, 0, 90]
    outline:
      - [-0.16, -0.21]
      - {to: [0.16, -0.21], edge: hem}
      - {to: [0.18, -0.112], edge: right}
      - {to: [0, 0], control: [[0.11, -0.112], [0.08, 0]], edge: right-cap}
      - {to: [-0.18, -0.112], control: [[-0.08, 0], [-0.11, -0.112]], edge: left-cap}
      - {to: [-0.16, -0.21], edge: left}
  - {<<: *sleeve, name: right-sleeve, position: [-0.2, 0.005, 1.335], rotate: [45, 0, -90]}
seams:
  - [front.left, back.right]
  - [front.right, back.left]
  - [front.left-shoulder, back.right-shoulder]
  - [front.right-shoulder, back.left-shoulder]
  - [left-sleeve.left, left-sleeve.right]
  - [left-sleeve.left-cap, front.right-arm]
  - [left-sleeve.right-cap, back.left-arm]
  - [right-sleeve.left, right-sleeve.right]
  - [right-sleeve.right-cap, front.left-arm]
  - [right-sleeve.left-cap, back.right-arm]
output:
  size: [900, 1200]
  camera: {azimuth: 20, elevation: 8}
  colours: ["#3f7cac", "#3f7cac", "#3f7cac", "#3f7cac"]
