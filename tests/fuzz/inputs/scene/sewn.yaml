duration: 1
mannequin: {height: 1.7, girth: 1, arms: 30, walk: 1, start: 0.4}
cloths:
- name: a
  fabric: &f {W: 15}
  spacing: 0.1
  grain: 45
  wrap: {radius: 0.3, apex: 2}
  outline:
  - [0, 0]
  - {to: [0.4, 0], edge: w}
  - {to: [0.6, 0], dart: [0.5, 0.3]}
  - {to: [1, 0], edge: w}
  - {to: [1, 1], via: [1.1, 0.5], edge: r}
  - {to: [0, 1], control: [[0.7, 1.2], [0.3, 0.9]]}
  holes: [{disc: 0.2, at: [0.3, 0.7], edge: h}, [[0.6, 0.6], [0.8, 0.6], [0.7, 0.8]]]
  pins: [{edge: h}]
- {name: b, fabric: *f, disc: 1, particles: 7, wrap: 0.5}
seams:
- [a.w, b.top]
- {join: [{edge: a.r, from: 0, to: 0.5}, b.left], reverse: true}
