# Polyester microfilament.
source: Kim and Son 2006, J. Fashion Business 10(3), 100 % polyester microfilament
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 155.1 g/m2
T: 0.659
EMT: [3.88, 1.63]
B: [0.0398, 0.0525]
G: [1.2, 0.85]
