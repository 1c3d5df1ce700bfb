# Alahakoon et al. (2011), Table 2: RA-κpath's columns, on the graphs as Table 1 counts them.
#
# There every line of a file is an undirected edge, so a pair that is listed both ways is joined
# twice. Smaller: --set repeats=3. Kazaa is not included.
measure: betweenness
seed: 1
repeats: 30

graphs:
  - {dataset: scimet, directed: false, multi_edges: keep, drop_isolated: true}
  # These two list every pair both ways. As digraphs they have Table 1's m, which sets κ, and the
  # same walks and ranks as with each edge doubled.
  - {dataset: ca-condmat, directed: true}
  - {dataset: email-enron, directed: true}
  - {dataset: cit-hepph, directed: false, multi_edges: keep}
  - {dataset: soc-epinions, directed: false, multi_edges: keep}
  - {dataset: soc-slashdot, directed: false, multi_edges: keep}

estimators:
  - name: ra-kpath
    params: {alpha: 0.2}

metrics:
  - name: top-overlap
    params: {percent: [1, 5, 10]}

baseline: none

expect:
  # A tolerance is four standard errors between one run and our mean of 30, plus the rounding.
  - <<: &scimet
      graph: scimet
      graph_params: {multi_edges: keep}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.852
    within: 0.066
  - {<<: *scimet, metric: "top-overlap[percent=5]", value: 0.779, within: 0.031}
  - {<<: *scimet, metric: "top-overlap[percent=10]", value: 0.765, within: 0.032}
  - <<: &ca-condmat
      graph: ca-condmat
      graph_params: {directed: true}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.745
    within: 0.027
  - {<<: *ca-condmat, metric: "top-overlap[percent=5]", value: 0.766, within: 0.012}
  - {<<: *ca-condmat, metric: "top-overlap[percent=10]", value: 0.769, within: 0.011}
  - <<: &email-enron
      graph: email-enron
      graph_params: {directed: true}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.751
    within: 0.014
  - {<<: *email-enron, metric: "top-overlap[percent=5]", value: 0.638, within: 0.0071}
  - {<<: *email-enron, metric: "top-overlap[percent=10]", value: 0.656, within: 0.0062}
  - <<: &cit-hepph
      graph: cit-hepph
      graph_params: {multi_edges: keep}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.713
    within: 0.022
  - {<<: *cit-hepph, metric: "top-overlap[percent=5]", value: 0.661, within: 0.0095}
  - {<<: *cit-hepph, metric: "top-overlap[percent=10]", value: 0.663, within: 0.008}
  - <<: &soc-epinions
      graph: soc-epinions
      graph_params: {multi_edges: keep}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.806
    within: 0.0085
  - {<<: *soc-epinions, metric: "top-overlap[percent=5]", value: 0.75, within: 0.0049}
  - {<<: *soc-epinions, metric: "top-overlap[percent=10]", value: 0.727, within: 0.0034}
  - <<: &soc-slashdot
      graph: soc-slashdot
      graph_params: {multi_edges: keep}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.859
    within: 0.0088
  - {<<: *soc-slashdot, metric: "top-overlap[percent=5]", value: 0.852, within: 0.0053}
  - {<<: *soc-slashdot, metric: "top-overlap[percent=10]", value: 0.784, within: 0.0035}
