# Bourette silk, plain weave.
source: Luible 2008, doi:10.13097/archive-ouverte/unige:688, fabric 08
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 150 g/m2
EMT: [3.372, 6.913]
WT: [5.78, 10.38]
RT: [54.55, 48.67]
G: [0.733, 0.597]
2HG: [0.647, 0.654]
