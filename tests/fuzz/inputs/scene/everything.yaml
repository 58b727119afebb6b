duration: 0.5 s
fps: 24
gravity: [0, 0, -9.81]
air: {drag: 1.2, wind: [2 m/s, 0, 0]}
adapt: true
self_collision: {friction: 0.3, thickness: 1 mm}
solver: {method: xpbd, schedule: static}
cloths:
  - &first
    name: a
    fabric: {from: cotton-denim, W: 161.8 g/m2, EMT: [3.02, null], B: [0.033, 0.0164], G: 0.744}
    size: [30 cm, 0.2]
    particles: [9, 5]
    rotate: [10, 0, 90 deg]
    pins:
      - {edge: left, motion: &path [{time: 0.1, move: [0, 0, 0.1]}, {time: 1, turn: [0, 0, 45]}]}
      - at: [0.1, 0]
  - {<<: *first, name: b, position: [0, 0, 0.5], velocity: [0, 0, -1]}
  - {fabric: "lab.csv:F4", disc: 0.3, spacing: 2 cm, position: [1, 0, 0]}
obstacles:
  - {shape: sphere, radius: 0.1, friction: 0.4, motion: *path}
  - {shape: box, size: [1, 1, 0.1], position: [0, 0, -1]}
  - {shape: capsule, radius: 0.1, length: 1}
  - {shape: mesh, file: "m#.obj", fps: 10, scale: cm}
output:
  frames: [obj, png]
  size: [64, 48]
  camera: {azimuth: 30, elevation: 20, zoom: 1}
  colour_by: strain
  colours: ["#aa3311"]
