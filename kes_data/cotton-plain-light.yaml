# Cotton shirting, plain weave.
source: Ramaiah, Radhalakshmi and Nachane, fabric C
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. Units and
  tensile load are not printed; those of the KES standard are assumed. No direction is stated, so
  warp and weft are alike.
W: 125.2 g/m2
T: 0.61
LT: 0.597
WT: 9.91
RT: 49.94
B: 0.027
2HB: 0.0277
G: 0.52
2HG: 1.24
2HG5: 1.79
MIU: 0.191
