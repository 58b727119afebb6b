# Polyester and viscose, heavy plain weave.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F9
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 366.8 g/m2
T: 2.420
EMT: [3.97, 6.27]
B: [0.3354 cN.cm2/cm, 0.0989 cN.cm2/cm]
G: 1.15 cN/(cm.deg)
