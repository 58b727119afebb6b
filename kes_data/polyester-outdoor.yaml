# Polyester outdoor fabric, plain weave.
source: Luible 2008, doi:10.13097/archive-ouverte/unige:688, fabric 29
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 90 g/m2
EMT: [1.977, 1.882]
WT: [3.88, 4.075]
RT: [59.99, 63.83]
G: [2.315, 2.328]
2HG: [1.832, 1.27]
