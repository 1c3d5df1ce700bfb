# The league on the graphs of millions of nodes that recent papers use, for a cluster.
#
# It has not been run: only a dry run on small stand-ins has checked it. Add `--scheduler ADDRESS`,
# or a `cluster` key. The workers share the exact truths, which take days of one core's time.
name: league-large
measure: [betweenness, closeness]
seed: 1
repeats: 5
match:
  accuracy: &of-paths {relative-l2: [0.1, 0.05], top-overlap: 0.9}
  speedups: 10000
  by: time
limits: {give_up_after: 10m}

graphs:
  - dataset: com-youtube
    kind: social
    largest_component: true
    accuracy: &levels
      betweenness: *of-paths
      closeness: {relative-l2: [0.01, 0.003], top-overlap: 0.9}
    speedups: {betweenness: 1000, closeness: 100}
  - dataset: com-lj
    kind: social
    largest_component: true
    truth:
      - {estimator: pairs-and-pivots, params: {pivots: 100000}, halves: true}
      - {estimator: pivots, params: {pivots: 500000, interval: false}, halves: true}
    accuracy: *levels
    speedups: {betweenness: 100000, closeness: 10000}
  - dataset: cit-patents
    kind: citation, directed
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 100, closeness: 100}
  - dataset: usa-road-cal
    kind: road, directed, weighted
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 1000, closeness: 1000}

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
