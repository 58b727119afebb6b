# A strip is wrung three turns while its ends close in. report.json has the pull at each end.
duration: 3
cloths:
  - fabric: cotton-shirting
    size: [0.5, 0.2]
    particles: [101, 41]
    pins:
      - edge: left
      - edge: right
        motion: [{time: 3, move: [-0.08, 0, 0], turn: [1080, 0, 0]}]
output: {colours: "#b5532f", forces: true}
