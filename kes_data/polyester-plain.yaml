# Polyester, plain weave.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F6
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. The weft's
  B is printed ten times larger, against the paper's own FAST value, and is corrected here.
W: 159.8 g/m2
T: 0.600
EMT: [12.41, 9.63]
B: [0.0362 cN.cm2/cm, 0.0398 cN.cm2/cm]
G: 0.49 cN/(cm.deg)
