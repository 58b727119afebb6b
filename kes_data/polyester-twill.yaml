# Polyester, 3/1 twill.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F1
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 135.2 g/m2
T: 0.405
EMT: [2.75, 6.92]
B: [0.0195 cN.cm2/cm, 0.0061 cN.cm2/cm]
G: 0.41 cN/(cm.deg)
