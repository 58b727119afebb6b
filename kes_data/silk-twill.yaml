# Mulberry silk, 2/1 twill.
source: Singh 2021, J. Fashion Technol. Textile Eng. 9(4), mulberry silk twill
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. The
  tensile load is not printed; the standard one is assumed. No direction is stated, so warp and
  weft are alike.
W: 180 g/m2
EMT: 11.29
B: 0.042 cN.cm2/cm
G: 0.362 cN/(cm.deg)
