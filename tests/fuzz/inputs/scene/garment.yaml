duration: 1
cloths:
- {garment: m0.obj, scale: 1 m, grain: 10, fabric: {W: 15}, spacing: 0.2}
- {fabric: {W: 15}, spacing: 0.2, outline: [[0, 0], [1, 0], [1, 1], [0.5, 0.4], [0, 1]]}
