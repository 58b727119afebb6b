# Cotton shirting.
source: Luible 2008, doi:10.13097/archive-ouverte/unige:688, fabric 02
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 120 g/m2
T: 0.61
EMT: [5.874, 5.608]
WT: [9.23, 9.03]
RT: [52.03, 48.48]
G: [0.367, 0.321]
2HG: [0.258, 0.196]
