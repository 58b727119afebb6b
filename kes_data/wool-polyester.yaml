# Half wool, half polyester.
source: Kim and Son 2006, J. Fashion Business 10(3), 50 % wool, 50 % polyester
note: The figures are second-hand transcriptions; the publication itself was not consulted.
W: 181.4 g/m2
T: 0.63
EMT: [9.71, 3.46]
B: [0.072, 0.1027]
G: [0.66, 0.64]
