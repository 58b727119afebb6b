# Cotton denim.
source: Kumari 2016, doi:10.1155/2016/4614168, denim A
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. The weight
  is that of the paper's table of weights, which its KES table contradicts. No direction is
  stated, so warp and weft are alike.
W: 246 g/m2
T: 1.066
EMT: 5.515
B: 0.172
G: 2.18
