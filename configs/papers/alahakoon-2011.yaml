# Alahakoon et al. (2011), Table 2 and Figure 2 (c, d): the real graphs, at matched speedups.
#
# Smaller: --graph email-enron. For equal times in place of the formula: --set match.by=time.
# Kazaa is not included. Table 1 calls three graphs directed, but Table 2 is of undirected ones.
measure: betweenness
seed: 1
repeats: 10

graphs:
  - {dataset: scimet, directed: false, drop_isolated: true}
  - {dataset: ca-condmat}
  - {dataset: cit-hepph, directed: false}
  - {dataset: email-enron}
  - {dataset: soc-epinions, directed: false}
  - {dataset: soc-slashdot, directed: false}

estimators:
  - name: ra-kpath
    params: {alpha: 0.2}
  - ra-brandes
  - name: as-brandes
    params: {c: 5}

match: {to: ra-kpath, by: formula}

metrics:
  - pearson
  - name: top-overlap
    params: {percent: [1, 5, 10]}

expect:
  # A tolerance is four standard errors between one run and our mean of 10, plus the rounding.
  # The RA- and AS-Brandes columns rest on the authors' timings, so they are only shown.
  - <<: &scimet
      graph: scimet
      graph_params: {directed: false}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.852
    within: 0.074
  - {<<: *scimet, metric: "top-overlap[percent=5]", value: 0.779, within: 0.029}
  - {<<: *scimet, metric: "top-overlap[percent=10]", value: 0.765, within: 0.02}
  - {<<: *scimet, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.481}
  - {<<: *scimet, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.662}
  - {<<: *scimet, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.702}
  - {<<: *scimet, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.444}
  - {<<: *scimet, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.64}
  - {<<: *scimet, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.691}
  - <<: &ca-condmat
      graph: ca-condmat
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.745
    within: 0.024
  - {<<: *ca-condmat, metric: "top-overlap[percent=5]", value: 0.766, within: 0.014}
  - {<<: *ca-condmat, metric: "top-overlap[percent=10]", value: 0.769, within: 0.006}
  - {<<: *ca-condmat, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.481}
  - {<<: *ca-condmat, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.732}
  - {<<: *ca-condmat, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.818}
  - {<<: *ca-condmat, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.489}
  - {<<: *ca-condmat, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.724}
  - {<<: *ca-condmat, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.818}
  - <<: &cit-hepph
      graph: cit-hepph
      graph_params: {directed: false}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.713
    within: 0.011
  - {<<: *cit-hepph, metric: "top-overlap[percent=5]", value: 0.661, within: 0.011}
  - {<<: *cit-hepph, metric: "top-overlap[percent=10]", value: 0.663, within: 0.0093}
  - {<<: *cit-hepph, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.539}
  - {<<: *cit-hepph, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.612}
  - {<<: *cit-hepph, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.689}
  - {<<: *cit-hepph, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.478}
  - {<<: *cit-hepph, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.614}
  - {<<: *cit-hepph, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.697}
  # From here on the paper counts edges differently enough to change κ or the walks. Its figures
  # are shown here, and checked in alahakoon-2011-as-listed.
  - <<: &email-enron
      graph: email-enron
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.751
  - {<<: *email-enron, metric: "top-overlap[percent=5]", value: 0.638}
  - {<<: *email-enron, metric: "top-overlap[percent=10]", value: 0.656}
  - {<<: *email-enron, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.79}
  - {<<: *email-enron, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.885}
  - {<<: *email-enron, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.927}
  - {<<: *email-enron, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.768}
  - {<<: *email-enron, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.891}
  - {<<: *email-enron, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.927}
  - <<: &soc-epinions
      graph: soc-epinions
      graph_params: {directed: false}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.806
  - {<<: *soc-epinions, metric: "top-overlap[percent=5]", value: 0.75}
  - {<<: *soc-epinions, metric: "top-overlap[percent=10]", value: 0.727}
  - {<<: *soc-epinions, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.702}
  - {<<: *soc-epinions, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.902}
  - {<<: *soc-epinions, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.948}
  - {<<: *soc-epinions, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.71}
  - {<<: *soc-epinions, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.9}
  - {<<: *soc-epinions, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.95}
  - <<: &soc-slashdot
      graph: soc-slashdot
      graph_params: {directed: false}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.859
  - {<<: *soc-slashdot, metric: "top-overlap[percent=5]", value: 0.852}
  - {<<: *soc-slashdot, metric: "top-overlap[percent=10]", value: 0.784}
  - {<<: *soc-slashdot, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.674}
  - {<<: *soc-slashdot, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.888}
  - {<<: *soc-slashdot, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.921}
  - {<<: *soc-slashdot, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.677}
  - {<<: *soc-slashdot, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.883}
  - {<<: *soc-slashdot, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.92}
  - <<: &email-enron-simple
      graph: email-enron
      source: "One run of a separate implementation"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.768
    within: 0.014
  - {<<: *email-enron-simple, metric: "top-overlap[percent=5]", value: 0.64, within: 0.0065}
  - {<<: *email-enron-simple, metric: "top-overlap[percent=10]", value: 0.661, within: 0.0042}
  - <<: &soc-epinions-simple
      graph: soc-epinions
      graph_params: {directed: false}
      source: "One run of a separate implementation"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.819
    within: 0.0095
  - {<<: *soc-epinions-simple, metric: "top-overlap[percent=5]", value: 0.752, within: 0.0052}
  - {<<: *soc-epinions-simple, metric: "top-overlap[percent=10]", value: 0.73, within: 0.0032}
