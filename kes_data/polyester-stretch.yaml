# Polyester with elastane, plain weave, stretching along the weft.
source: Varghese 2014, JTATM, fabric T5
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 105.39 g/m2
T: 0.71
EMT: [1.84, 79.2]
B: [0.0665, 0.0134]
G: [0.92, 0.62]
MIU: [0.301, 0.299]
