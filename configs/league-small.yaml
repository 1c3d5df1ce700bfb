# The league on three small generated graphs, for the author of a plugin.
#
# `--enter my_method.py` races your estimators against the published leaders, and gives their places.
name: league-small
measure: [betweenness, closeness]
seed: 1
repeats: 5
match:
  accuracy: &of-paths {relative-l2: [0.1, 0.05], top-overlap: 0.9}
  speedups: [3, 10, 30]
  by: time
limits: {give_up_after: 1s}

graphs:
  - generator: nearest-neighbor
    label: social
    kind: social
    params: {n: 4000}
    accuracy: &levels
      betweenness: *of-paths
      closeness: {relative-l2: [0.01, 0.003], top-overlap: 0.9}
    largest_component: true
  - generator: gilbert
    label: directed
    kind: random directed
    params: {n: 3500, mean_degree: 5, directed: true}
    accuracy: *levels
    largest_component: true
  - generator: geometric
    label: weighted-map
    kind: road
    params: {n: 10000, mean_degree: 7, weighted: true}
    accuracy: *levels
    largest_component: true

estimators:
  # The slowest come first, since a timeout costs the others their warm-up.
  - exact
  - igraph-exact # with rustnx, the quickest exact peer on most graphs. `speed` has them all.
  - rustnx-exact
  - {name: networkit-top-closeness, params: {k: 100, large_diameter: [false, true]}}
  - {name: community-betweenness, params: {sampled: true}}
  - hybrid
  - certified
  - silvan
  - pairs-and-pivots
  - linear-scaling
  - path-sampling
  - {name: pivots, params: {interval: false}}
  - {name: pivots, label: pivots-maxmin, params: {strategy: maxmin}}
  - {name: top-closeness, params: {k: 100}}
  - ra-brandes
  - as-brandes
  - ra-kpath
  - k-centrality
  - community-inbetweenness
  - community-closeness
  - learned-ranker
  - degree
  - eigenvector
  - pagerank
  - katz
  - ego-betweenness
  - igraph-cutoff
  - networkit-estimate
  - networkit-kadabra
  - {name: networkit-kadabra-top, params: {k: 100}}
  - networkit-rk
  - networkit-kpath
  - networkit-closeness
  - networkx-sampled

metrics:
  - relative-l2
  - {name: top-overlap, params: {k: 100}}
  - kendall
  - max-error
  - mean-error

keep_scores: none
