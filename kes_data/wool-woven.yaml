# Woven wool.
source: Kim and Son 2006, J. Fashion Business 10(3), 100 % wool
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 181.2 g/m2
T: 0.579
EMT: [5.69, 8.52]
B: [0.0593, 0.0459]
G: [0.61, 0.56]
