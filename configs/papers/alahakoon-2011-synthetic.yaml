# Alahakoon et al. (2011), Table 2 and Figure 2 (c, d): the synthetic graphs, at matched speedups.
#
# Smaller: --set graphs.largest.instances=3. The paper gives no u or k for its generator: these come
# close to the authors' sample of 1,000 nodes. So the printed figures are shown and not checked.
measure: betweenness
seed: 1
repeats: 1

graphs:
  - generator: nearest-neighbor
    label: small
    params: {n: [1000, 10000], u: 0.8, k: 2}
    instances: 10
  - generator: nearest-neighbor
    label: large
    params: {n: 50000, u: 0.8, k: 2}
    instances: 10
  - generator: nearest-neighbor
    label: largest
    params: {n: 100000, u: 0.8, k: 2}
    instances: 10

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
  - <<: &n1k
      graph_params: {n: 1000}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.83
  - {<<: *n1k, metric: "top-overlap[percent=5]", value: 0.824}
  - {<<: *n1k, metric: "top-overlap[percent=10]", value: 0.773}
  - {<<: *n1k, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.7}
  - {<<: *n1k, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.706}
  - {<<: *n1k, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.701}
  - {<<: *n1k, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.65}
  - {<<: *n1k, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.696}
  - {<<: *n1k, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.697}
  - <<: &n10k
      graph_params: {n: 10000}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.883
  - {<<: *n10k, metric: "top-overlap[percent=5]", value: 0.824}
  - {<<: *n10k, metric: "top-overlap[percent=10]", value: 0.787}
  - {<<: *n10k, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.58}
  - {<<: *n10k, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.678}
  - {<<: *n10k, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.785}
  - {<<: *n10k, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.584}
  - {<<: *n10k, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.678}
  - {<<: *n10k, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.785}
  - <<: &n50k
      graph_params: {n: 50000}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.866
  - {<<: *n50k, metric: "top-overlap[percent=5]", value: 0.817}
  - {<<: *n50k, metric: "top-overlap[percent=10]", value: 0.775}
  - {<<: *n50k, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.616}
  - {<<: *n50k, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.765}
  - {<<: *n50k, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.835}
  - {<<: *n50k, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.608}
  - {<<: *n50k, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.77}
  - {<<: *n50k, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.838}
  - <<: &n100k
      graph_params: {n: 100000}
      source: "Alahakoon et al. 2011, Table 2"
      estimator: ra-kpath
    metric: "top-overlap[percent=1]"
    value: 0.875
  - {<<: *n100k, metric: "top-overlap[percent=5]", value: 0.814}
  - {<<: *n100k, metric: "top-overlap[percent=10]", value: 0.771}
  - {<<: *n100k, estimator: ra-brandes, metric: "top-overlap[percent=1]", value: 0.61}
  - {<<: *n100k, estimator: ra-brandes, metric: "top-overlap[percent=5]", value: 0.797}
  - {<<: *n100k, estimator: ra-brandes, metric: "top-overlap[percent=10]", value: 0.844}
  - {<<: *n100k, estimator: as-brandes, metric: "top-overlap[percent=1]", value: 0.604}
  - {<<: *n100k, estimator: as-brandes, metric: "top-overlap[percent=5]", value: 0.798}
  - {<<: *n100k, estimator: as-brandes, metric: "top-overlap[percent=10]", value: 0.846}
