# Polyester and viscose with elastane, 2/1 twill.
source: >
  Petrak, Mahnić Naglić, Rogale and Geršak 2021, Materials 14:6259, doi:10.3390/ma14216259 (CC BY
  4.0), fabric F3
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 286.1 g/m2
T: 0.900
EMT: [21.54, 22.05]
B: [0.0297 cN.cm2/cm, 0.0240 cN.cm2/cm]
G: 0.61 cN/(cm.deg)
