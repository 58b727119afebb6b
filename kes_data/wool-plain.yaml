# Wool, plain weave.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F4
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 161.8 g/m2
T: 0.439
EMT: [3.02, 9.58]
B: [0.0324 cN.cm2/cm, 0.0161 cN.cm2/cm]
G: 0.73 cN/(cm.deg)
