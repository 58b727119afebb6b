# Wool gabardine.
source: Luible 2008, doi:10.13097/archive-ouverte/unige:688, fabric 05
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 175 g/m2
EMT: [4.614, 5.741]
WT: [8.53, 10.43]
RT: [70.68, 67.16]
B: [0.073, 0.063]
G: [0.588, 0.545]
2HG: [0.197, 0.129]
