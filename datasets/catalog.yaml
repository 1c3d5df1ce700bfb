# The counts are those after cleaning, with the options given here, and are checked at each read.
# With `counts_are_checked: false` they are the publisher's instead, and a difference only warns.
# `file` is a name that a local copy may have, besides the one at the end of `url`.
# `mirrors` are tried in turn if `url` fails. None of these addresses has been tried.

email-enron:
  description: Enron e-mail addresses that wrote to each other
  file: email-Enron.txt.gz
  url: https://snap.stanford.edu/data/email-Enron.txt.gz
  options: {directed: false}
  nodes: 36692
  edges: 183831
  citation: >-
    SNAP; Leskovec, Lang, Dasgupta, Mahoney, Community structure in large networks, Internet
    Mathematics 6(1), 2009; Klimt, Yang, CEAS 2004
  terms: No licence is known. The publisher asks to be cited.

ca-condmat:
  description: Co-authors in arXiv's condensed matter section
  file: ca-CondMat.txt.gz
  url: https://snap.stanford.edu/data/ca-CondMat.txt.gz
  options: {directed: false}
  nodes: 23133
  edges: 93439
  citation: >-
    SNAP; Leskovec, Kleinberg, Faloutsos, Graph evolution: densification and shrinking diameters,
    ACM TKDD 1(1), 2007
  terms: No licence is known. The publisher asks to be cited.

ca-grqc:
  description: Co-authors in arXiv's general relativity section
  file: ca-GrQc.txt.gz
  url: https://snap.stanford.edu/data/ca-GrQc.txt.gz
  options: {directed: false}
  nodes: 5242
  edges: 14484
  citation: >-
    SNAP; Leskovec, Kleinberg, Faloutsos, Graph evolution: densification and shrinking diameters,
    ACM TKDD 1(1), 2007
  terms: No licence is known. The publisher asks to be cited.

astro-ph:
  description: Co-authors in astrophysics, without weights
  file: astro-ph.graph.gz
  url: https://sites.cc.gatech.edu/dimacs10/archive/data/clustering/astro-ph.graph.bz2
  options: {directed: false}
  nodes: 16706
  edges: 121251
  citation: >-
    M. Newman (METIS copy: DIMACS10); Newman, PNAS 98, 404 (2001)
  terms: No licence is known. The publisher asks to be cited.

facebook:
  description: Facebook ego networks, combined
  file: facebook_combined.txt.gz
  url: https://snap.stanford.edu/data/facebook_combined.txt.gz
  options: {directed: false}
  nodes: 4039
  edges: 88234
  citation: SNAP; McAuley, Leskovec, NIPS 2012
  terms: No licence is known. The publisher asks to be cited.

power:
  description: The power grid of the western United States
  file: power.graph
  url: https://sites.cc.gatech.edu/dimacs10/archive/data/clustering/power.graph.bz2
  options: {directed: false}
  nodes: 4941
  edges: 6594
  citation: via M. Newman / DIMACS10; Watts, Strogatz, Nature 393, 440 (1998)
  terms: No licence is known. The publisher asks to be cited.

pgp:
  description: The giant component of the PGP web of trust
  file: PGPgiantcompo.graph.gz
  url: https://sites.cc.gatech.edu/dimacs10/archive/data/clustering/PGPgiantcompo.graph.bz2
  options: {directed: false}
  nodes: 10680
  edges: 24316
  citation: >-
    A. Arenas / DIMACS10; Boguna, Pastor-Satorras, Diaz-Guilera, Arenas, Phys. Rev. E 70, 056122
    (2004)
  terms: No licence is known. The publisher asks to be cited.

as-22july06:
  description: The Internet's autonomous systems on 22 July 2006
  file: as-22july06.gml.gz
  url: https://public.websites.umich.edu/~mejn/netdata/as-22july06.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/as-22july06.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/as-22july06.zip
  options: {directed: false}
  nodes: 22963
  edges: 48436
  citation: M. Newman, from Oregon Route Views, 22 July 2006
  terms: No licence is known. The publisher asks to be cited.

wiki-vote:
  description: Votes for Wikipedia administrators
  file: wiki-Vote.txt.gz
  url: https://snap.stanford.edu/data/wiki-Vote.txt.gz
  options: {directed: true}
  nodes: 7115
  edges: 103689
  citation: SNAP; Leskovec, Huttenlocher, Kleinberg, CHI 2010 and WWW 2010
  terms: No licence is known. The publisher asks to be cited.

cit-hepph:
  description: Citations in arXiv's high-energy phenomenology section
  file: cit-HepPh.txt.gz
  url: https://snap.stanford.edu/data/cit-HepPh.txt.gz
  options: {directed: true}
  nodes: 34546
  edges: 421534
  citation: >-
    SNAP; Leskovec, Kleinberg, Faloutsos, Graphs over time, KDD 2005; Gehrke, Ginsparg, Kleinberg,
    SIGKDD Explorations 5(2), 2003
  terms: No licence is known. The publisher asks to be cited.

soc-epinions:
  description: Who trusts whom on Epinions
  file: soc-Epinions1.txt.gz
  url: https://snap.stanford.edu/data/soc-Epinions1.txt.gz
  options: {directed: true}
  nodes: 75879
  edges: 508837
  citation: >-
    SNAP via SuiteSparse (SNAP/soc-Epinions1); Richardson, Agrawal, Domingos, Trust management for
    the Semantic Web, ISWC 2003
  terms: No licence is known. The publisher asks to be cited.

soc-slashdot:
  description: Friends and foes on Slashdot, February 2009
  file: soc-Slashdot0902.txt.gz
  url: https://snap.stanford.edu/data/soc-Slashdot0902.txt.gz
  options: {directed: true}
  nodes: 82168
  edges: 870161
  citation: >-
    SNAP; Leskovec, Lang, Dasgupta, Mahoney, Community structure in large networks, Internet
    Mathematics 6(1), 2009
  terms: No licence is known. The publisher asks to be cited.

scimet:
  description: Citations in and of the journal Scientometrics
  file: SciMet.net
  url: http://vlado.fmf.uni-lj.si/pub/networks/data/cite/SciMet.zip
  mirrors:
    - https://web.archive.org/web/2020id_/http://vlado.fmf.uni-lj.si/pub/networks/data/cite/SciMet.zip
  options: {directed: true}
  nodes: 3084
  edges: 10412
  citation: Pajek data sets (Batagelj & Mrvar), from E. Garfield, HistCite, 2002
  terms: >-
    Web of Science data, used with ISI's permission, which a publication must acknowledge. The
    Pajek collection is under CC BY-NC-SA 2.5 unless a source says otherwise. Cite the authors,
    and Batagelj and Mrvar (2003).

foldoc:
  description: Cross-references in the Free On-line Dictionary of Computing; weights are strengths
  file: foldoc.net.gz
  url: https://raw.githubusercontent.com/bavla/Nets/7ec138b740b86f4455687eabfc51ba949b5346cf/data/Pajek/dic/foldoc/foldoc.net
  options: {directed: true}
  nodes: 13356
  edges: 120238
  citation: D. Howe, Free On-line Dictionary of Computing; Batagelj and Mrvar, Pajek datasets
  terms: The Pajek collection is under CC BY-NC-SA 2.5 unless a source says otherwise.

yeast:
  description: Protein interactions in yeast
  file: NDyeast.net
  url: https://github.com/bavla/Nets/raw/refs/heads/master/data/Pajek/mix/ND/NDyeast.zip
  options: {directed: false}
  nodes: 2114
  edges: 2203
  citation: >-
    Notre Dame via Pajek data sets; Jeong, Mason, Barabasi, Oltvai, Nature 411, 41 (2001)
  terms: >-
    Notre Dame offers the data for use in research. The Pajek collection is under CC BY-NC-SA 2.5
    unless a source says otherwise. Cite the authors, and Batagelj and Mrvar (2003).

nd-www:
  description: Links between the pages of nd.edu
  file: NDwww.net.gz
  url: https://github.com/bavla/Nets/raw/refs/heads/master/data/Pajek/mix/ND/NDwww.zip
  options: {directed: true}
  nodes: 325729
  edges: 1469679
  citation: Notre Dame via Pajek data sets; Albert, Jeong, Barabasi, Nature 401, 130 (1999)
  terms: >-
    Notre Dame offers the data for use in research. The Pajek collection is under CC BY-NC-SA 2.5
    unless a source says otherwise. Cite the authors, and Batagelj and Mrvar (2003).

rome99:
  description: Rome's roads in 1999, with lengths in metres
  file: rome99.gr
  url: https://www.diag.uniroma1.it/challenge9/data/rome/rome99.gr
  options: {directed: true, weights: length}
  nodes: 3353
  edges: 8859
  citation: 9th DIMACS Challenge; Storchi, Dell'Olmo, Gentili, road network of Rome 1999
  terms: No licence is known.

austin:
  description: Austin's roads, with lengths
  file: Austin_net.tntp.gz
  url: https://raw.githubusercontent.com/bstabler/TransportationNetworks/d1639b4ef218c17928ba573e806ddf8ba5e7ae6d/Austin/Austin_net.tntp
  options: {directed: true, weights: length}
  nodes: 7388
  edges: 18956
  citation: Transportation Networks for Research Core Team, Transportation Networks for Research
  terms: For academic research only. The source must be cited.

chicago:
  description: The Chicago region's roads, with lengths in miles and without zones
  file: ChicagoRegional_net.tntp.gz
  url: https://raw.githubusercontent.com/bstabler/TransportationNetworks/d1639b4ef218c17928ba573e806ddf8ba5e7ae6d/chicago-regional/ChicagoRegional_net.tntp
  options: {directed: true, weights: length}
  nodes: 11189
  edges: 35436
  citation: Transportation Networks for Research Core Team, Transportation Networks for Research
  terms: For academic research only. The source must be cited.

berlin:
  description: Central Berlin's roads, with lengths of at least 1 and without zones
  file: berlin-center_net.tntp.gz
  url: https://raw.githubusercontent.com/bstabler/TransportationNetworks/d1639b4ef218c17928ba573e806ddf8ba5e7ae6d/Berlin-Center/berlin-center_net.tntp
  options: {directed: true, weights: length, min_length: 1}
  nodes: 12116
  edges: 19724
  citation: Transportation Networks for Research Core Team, Transportation Networks for Research
  terms: For academic research only. The source must be cited.

minnesota:
  description: Minnesota's roads
  file: minnesota.txt
  url: https://sparse.tamu.edu/MM/Gleich/minnesota.tar.gz
  options: {directed: false}
  nodes: 2642
  edges: 3303
  citation: D. Gleich via SuiteSparse (Gleich/minnesota); Davis, Hu, ACM TOMS 38(1), 2011
  terms: No licence is known.

karate:
  description: Zachary's karate club
  file: karate.gml
  url: https://public.websites.umich.edu/~mejn/netdata/karate.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/karate.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/karate.zip
  options: {directed: false}
  nodes: 34
  edges: 78
  citation: via M. Newman; Zachary, J. Anthropological Research 33, 452 (1977)
  terms: No licence is known. The publisher asks to be cited.

lesmis:
  description: Characters who appear together in Les Misérables; weights are strengths
  file: lesmis.gml
  url: https://public.websites.umich.edu/~mejn/netdata/lesmis.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/lesmis.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/lesmis.zip
  options: {directed: false}
  nodes: 77
  edges: 254
  citation: via M. Newman; Knuth, The Stanford GraphBase (1993)
  terms: No licence is known. The publisher asks to be cited.

football:
  description: Games of American college football
  file: football.gml
  url: https://public.websites.umich.edu/~mejn/netdata/football.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/football.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/football.zip
  options: {directed: false}
  nodes: 115
  edges: 613
  citation: M. Newman; Girvan, Newman, PNAS 99, 7821 (2002)
  terms: No licence is known. The publisher asks to be cited.

polblogs:
  description: Links between American political blogs
  file: polblogs.gml.gz
  url: https://public.websites.umich.edu/~mejn/netdata/polblogs.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/polblogs.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/polblogs.zip
  options: {directed: true}
  nodes: 1490
  edges: 19022
  citation: via M. Newman; Adamic, Glance, WWW-2005 Workshop on the Weblogging Ecosystem
  terms: No licence is known. The publisher asks to be cited.

celegans:
  description: The neurons of C. elegans; weights are strengths
  file: celegansneural.gml
  url: https://public.websites.umich.edu/~mejn/netdata/celegansneural.zip
  mirrors:
    - https://web.archive.org/web/2022id_/http://www-personal.umich.edu/~mejn/netdata/celegansneural.zip
    - https://web.archive.org/web/2024id_/https://public.websites.umich.edu/~mejn/netdata/celegansneural.zip
  options: {directed: true}
  nodes: 297
  edges: 2345
  citation: >-
    via M. Newman; Watts, Strogatz, Nature 393, 440 (1998); White et al., Phil. Trans. R. Soc. B
    314, 1 (1986)
  terms: No licence is known. The publisher asks to be cited.

email-eu-core:
  description: E-mail within a European research institution
  file: email-Eu-core.txt.gz
  url: https://snap.stanford.edu/data/email-Eu-core.txt.gz
  options: {directed: true}
  nodes: 1005
  edges: 24929
  citation: SNAP; Yin, Benson, Leskovec, Gleich, Local higher-order graph clustering, KDD 2017
  terms: No licence is known. The publisher asks to be cited.

com-youtube:
  description: Friends on YouTube
  file: com-youtube.ungraph.txt.gz
  url: https://snap.stanford.edu/data/bigdata/communities/com-youtube.ungraph.txt.gz
  options: {directed: false}
  nodes: 1134890
  edges: 2987624
  counts_are_checked: false
  citation: >-
    SNAP; Yang, Leskovec, Defining and evaluating network communities based on ground-truth, ICDM
    2012
  terms: No licence is known. The publisher asks to be cited.

com-amazon:
  description: Products that are often bought together on Amazon
  file: com-amazon.ungraph.txt.gz
  url: https://snap.stanford.edu/data/bigdata/communities/com-amazon.ungraph.txt.gz
  options: {directed: false}
  nodes: 334863
  edges: 925872
  citation: >-
    SNAP; Yang, Leskovec, Defining and evaluating network communities based on ground-truth, ICDM
    2012
  terms: No licence is known. The publisher asks to be cited.

com-dblp:
  description: Co-authors in computer science
  file: com-dblp.ungraph.txt.gz
  url: https://snap.stanford.edu/data/bigdata/communities/com-dblp.ungraph.txt.gz
  options: {directed: false}
  nodes: 317080
  edges: 1049866
  citation: >-
    SNAP; Yang, Leskovec, Defining and evaluating network communities based on ground-truth, ICDM
    2012
  terms: No licence is known. The publisher asks to be cited.

loc-gowalla:
  description: Friends on Gowalla, a service for sharing one's location
  file: loc-gowalla.txt.gz
  url: https://snap.stanford.edu/data/loc-gowalla_edges.txt.gz
  options: {directed: false}
  nodes: 196591
  edges: 950327
  citation: SNAP; Cho, Myers, Leskovec, Friendship and mobility, KDD 2011
  terms: No licence is known. The publisher asks to be cited.

web-stanford:
  description: Links between Stanford University's web pages, without their direction
  file: web-Stanford-undirected.txt.gz
  url: https://snap.stanford.edu/data/web-Stanford.txt.gz
  options: {directed: false}
  nodes: 281903
  edges: 1992636
  citation: >-
    SNAP; Leskovec, Lang, Dasgupta, Mahoney, Community structure in large networks, Internet
    Mathematics 6(1), 2009
  terms: No licence is known. The publisher asks to be cited.

reuters-ticker:
  description: Words that share a sentence in Reuters' news of the attacks of 11 September 2001
  file: reuters-ticker.net.gz
  url: http://vlado.fmf.uni-lj.si/pub/networks/data/CRA/Days.zip
  options: {directed: false, weights: none}
  nodes: 13332
  edges: 148038
  citation: >-
    S. Corman and K. Dooley, in V. Batagelj's Pajek collection; Corman, Kuhn, McPhee, Dooley, Human
    Communication Research 28(2), 2002
  terms: CC BY-NC-SA 2.5. Corman and Dooley must be acknowledged.

usa-road-fla:
  description: The roads of Florida, without their direction and lengths
  file: usa-road-FLA.txt.gz
  url: https://www.diag.uniroma1.it/challenge9/data/USA-road-d/USA-road-d.FLA.gr.gz
  options: {directed: false, weights: none}
  nodes: 1070376
  edges: 1343951
  citation: 9th DIMACS Challenge, from the US Census Bureau's TIGER/Line files
  terms: It is in the public domain.

com-lj:
  description: Friends on LiveJournal
  file: com-lj.ungraph.txt.gz
  url: https://snap.stanford.edu/data/bigdata/communities/com-lj.ungraph.txt.gz
  options: {directed: false}
  nodes: 3997962
  edges: 34681189
  counts_are_checked: false
  citation: >-
    SNAP; Yang, Leskovec, Defining and evaluating network communities based on ground-truth, ICDM
    2012
  terms: No licence is known. The publisher asks to be cited.

cit-patents:
  description: Citations by the US patents of 1975 to 1999
  file: cit-Patents.txt.gz
  url: https://snap.stanford.edu/data/cit-Patents.txt.gz
  options: {directed: true}
  nodes: 3774768
  edges: 16518948
  counts_are_checked: false
  citation: SNAP, from NBER's data; Leskovec, Kleinberg, Faloutsos, Graphs over time, KDD 2005
  terms: No licence is known. The publisher asks to be cited.

usa-road-cal:
  description: The roads of California and Nevada, with lengths
  file: USA-road-d.CAL.gr.gz
  url: https://www.diag.uniroma1.it/challenge9/data/USA-road-d/USA-road-d.CAL.gr.gz
  options: {directed: true, weights: length, min_length: 1}
  nodes: 1890815
  edges: 4657742
  counts_are_checked: false
  citation: 9th DIMACS Challenge, from the US Census Bureau's TIGER/Line files
  terms: No licence is known.

spider:
  description: Pfeffer and Carley's example, four arms of three nodes
  file: spider.txt
  options: {directed: false}
  nodes: 13
  edges: 12
  citation: >-
    Pfeffer, Carley, k-Centralities: local approximations of global measures based on shortest
    paths, WWW 2012 Companion
  terms: Ships with centrabench.

wiring-room:
  description: The bank wiring room, as Khosrozadeh et al. list it
  file: wiring-room.net
  options: {directed: false}
  nodes: 14
  edges: 28
  citation: >-
    Khosrozadeh, Jahanshahi, Khosrozadeh Ghomi, A centrality measure for finding community in
    social network
  terms: Ships with centrabench.
