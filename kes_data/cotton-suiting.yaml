# Cotton suiting, plain weave.
source: Ramaiah, Radhalakshmi and Nachane, fabric D
note: >
  The figures are second-hand transcriptions; the publication itself was not consulted. Units and
  tensile load are not printed; those of the KES standard are assumed. No direction is stated, so
  warp and weft are alike.
W: 246.0 g/m2
T: 1.022
LT: 0.667
WT: 10.5
RT: 38.0
B: 0.1249
2HB: 0.182
G: 1.58
2HG: 3.54
2HG5: 7.74
MIU: 0.188
