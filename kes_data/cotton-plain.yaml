# Cotton, plain weave.
source: Kan and Lam 2013, doi:10.3390/ma6010314, control fabric
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. No
  direction is stated, so warp and weft are alike.
W: 175 g/m2
T: 0.975
EMT: 9.14
B: 0.103
G: 2.81
MIU: 0.2
