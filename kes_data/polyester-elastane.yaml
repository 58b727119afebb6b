# Polyester with 3 % elastane, plain weave.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F7
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. The weft's
  B is printed ten times larger, against the paper's own FAST value, and is corrected here.
W: 178.1 g/m2
T: 0.510
EMT: [7.02, 7.75]
B: [0.0532 cN.cm2/cm, 0.0444 cN.cm2/cm]
G: 0.69 cN/(cm.deg)
