"""Grammars with their published first terms, from n = 0. The numbers name entries of the OEIS, up to the offset."""

CLASSICS = {
    "plane trees, A000108": ("T = Z*SEQ(T)", "0 1 1 2 5 14 42 132 429 1430 4862"),
    "Schroeder trees, A001003": ("T = Z + SEQ(T, card >= 2)", "0 1 1 3 11 45 197 903 4279 20793 103049"),
    "Motzkin trees, A001006": ("T = Z*SEQ(T, card <= 2)", "0 1 1 2 4 9 21 51 127 323 835"),
    "odd compositions, A000045": ("C = SEQ(Z*SEQ(Z^2))", "1 1 1 2 3 5 8 13 21 34 55"),
    "change, A000008": ("MSET(Z + Z^2 + Z^5 + Z^10)", "1 1 2 2 3 4 5 6 7 8 11 12 15 16"),
    "partitions in three parts, A069905": ("MSET(SEQ(Z, card >= 1), card = 3)", "0 0 0 1 1 2 3 4 5 7 8 10 12"),
    "Polya trees, A000081": ("T = Z*MSET(T)", "0 1 1 2 4 9 20 48 115 286 719 1842 4766"),
    "identity trees, A004111": ("T = Z*PSET(T)", "0 1 1 1 2 3 6 12 25 52 113 247 548"),
    "series-reduced trees, A001678": ("T = Z*MSET(T, card != 1)", "0 1 0 1 1 2 3 6 10 19 35 67 127"),
    "hierarchies, A000669": ("H = Z + MSET(H, card >= 2)", "0 1 1 2 5 12 33 90 261 766 2312"),
    "Otter trees, A001190": ("{B = Union(Z, Set(B, card = 2))}, unlabelled", "0 1 1 1 2 3 6 11 23 46 98 207 451"),
    "alcohols, A000598": ("A = 1 + Z*MSET(A, card = 3)", "1 1 1 2 4 8 17 39 89 211 507 1238"),
    "stereoisomers, A000625": ("unlabelled A = 1 + Z*CYC(A, card = 3)", "1 1 1 2 5 11 28 74 199 551 1553"),
    "mobiles, A032200": ("unlabelled M = Z*(1 + CYC(M))", "0 1 1 2 4 9 20 51 128 345 940"),
    "mapping patterns, A001372": ("F = MSET(CYC(T)); T = Z*MSET(T)", "1 1 3 7 19 47 130 343 951 2615 7318"),
    "necklaces, A000031": ("unlabelled N = CYC(Z + Z)", "0 2 3 4 6 8 14 20 36 60 108 188 352"),
    "bracelets, A000029": ("unlabelled DIH(2*Z)", "0 2 3 4 6 8 13 18 30 46 78 126 224"),
    "partitions, A000041": ("MSET(SEQ(Z, card >= 1))", "1 1 2 3 5 7 11 15 22 30 42 56 77"),
    "distinct parts, A000009": ("PSET(SEQ(Z, card >= 1))", "1 1 1 2 2 3 4 5 6 8 10 12 15"),
    "an even number of parts, A027187": ("MSET(SEQ(Z, card >= 1), even card)", "1 0 1 1 3 3 6 7 12 14 22"),
    "series-parallel networks, A000084": (
        "N = Z + S + P; S = MSET(Z + P, card >= 2); P = MSET(Z + S, card >= 2)",
        "0 1 2 4 10 24 66 180 522 1532 4624",
    ),
    "Cayley trees, A000169": ("labelled T = Z*SET(T)", "0 1 2 9 64 625 7776 117649 2097152"),
    "mappings, A000312": ("T = Z*SET(T); F = SET(CYC(T))", "1 1 4 27 256 3125 46656 823543"),
    "total partitions, A000311": ("H = Z + SET(H, card >= 2)", "0 1 1 4 26 236 2752 39208 660032"),
    "set partitions, A000110": ("SET(SET(Z, card >= 1))", "1 1 2 5 15 52 203 877 4140 21147"),
    "surjections, A000670": (
        r"\mathcal{S} = \textsc{Seq}(\textsc{Set}_{\geq 1}(\mathcal{Z}))",
        "1 1 3 13 75 541 4683 47293 545835",
    ),
    "derangements, A000166": ("labelled D = SET(CYC(Z, card >= 2))", "1 0 1 2 9 44 265 1854 14833 133496"),
    "involutions, A000085": ("SET(CYC(Z, card <= 2))", "1 1 2 4 10 26 76 232 764 2620"),
    "odd cycles, A000246": ("SET(CYC(Z, odd card))", "1 1 1 3 9 45 225 1575 11025 99225"),
    "2-regular graphs, A001205": ("SET(DIH(Z, card >= 3))", "1 0 0 1 3 12 70 465 3507 30016"),
    "binary phylogenies, A001147": ("B = Z + SET(B, card = 2)", "0 1 1 3 15 105 945 10395 135135"),
    "three blocks, A000392": ("SET(SET(Z, card >= 1), card = 3)", "0 0 0 1 6 25 90 301 966 3025"),
}
ALGEBRAIC = [*list(CLASSICS)[:6], "three blocks, A000392"]
D_FINITE = list(CLASSICS)[-6:]


def terms_of(name):
    return list(map(int, CLASSICS[name][1].split()))
