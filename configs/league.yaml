# Which estimator to use for which graph and accuracy: every estimator on 16 graphs.
#
# Each graph is raced to three accuracies, and at one speedup that suits its size. `--graph NAME`
# runs one graph, and `centrabench league` joins the runs. The published trials are in results/league.
name: league
measure: [betweenness, closeness, edge-betweenness]
seed: 1
repeats: 5
match:
  accuracy: &of-paths {relative-l2: [0.1, 0.05], top-overlap: 0.9}
  speedups: 30
  by: time
limits: {give_up_after: 1.5s}

graphs:
  - dataset: facebook
    kind: social
    largest_component: true
    accuracy: &levels
      betweenness: *of-paths
      # Closeness varies so little that constant scores are off by only 0.1 to 0.2.
      closeness: &of-distances {relative-l2: [0.01, 0.003], top-overlap: 0.9}
    speedups: {betweenness: 3, closeness: 2}
  - dataset: email-enron
    kind: social
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 30, closeness: 10}
  - dataset: wiki-vote
    kind: social, directed
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 10, closeness: 2}
  - dataset: soc-epinions
    kind: social, directed
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 100, closeness: 10}
    give_up_after: 3s
  - dataset: ca-condmat
    kind: co-authorship
    largest_component: true
    accuracy: &with-edges
      {betweenness: *of-paths, closeness: *of-distances, edge-betweenness: *of-paths}
    speedups: {betweenness: 30, closeness: 10, edge-betweenness: 30}
  - dataset: cit-hepph
    kind: citation, directed
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 100, closeness: 10}
    give_up_after: 3s
  - dataset: foldoc
    kind: web, directed, weighted
    weights: length
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 100, closeness: 100}
    give_up_after: 3s
  - dataset: power
    kind: infrastructure
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 3, closeness: 2}
  - dataset: as-22july06
    kind: infrastructure
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 10, closeness: 10}
  - dataset: berlin
    kind: road, directed, weighted
    largest_component: true
    accuracy: *with-edges
    speedups: {betweenness: 10, closeness: 3, edge-betweenness: 10}

  # No estimator was tuned on the rest.
  - dataset: reuters-ticker
    kind: words
    held_out: true
    largest_component: true
    accuracy: *with-edges
    speedups: {betweenness: 30, closeness: 3, edge-betweenness: 30}
  - dataset: loc-gowalla
    kind: social
    held_out: true
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 1000, closeness: 100}
    give_up_after: 3s
  - dataset: web-stanford
    kind: web
    held_out: true
    largest_component: true
    accuracy: *levels
    speedups: {betweenness: 1000, closeness: 100}
    give_up_after: 4s
  - dataset: com-dblp
    kind: co-authorship
    held_out: true
    largest_component: true
    accuracy: &looser # the tighter level would take up to 20 s a call
      betweenness: {relative-l2: [0.2, 0.1], top-overlap: 0.9}
      closeness: *of-distances
    speedups: {betweenness: 1000, closeness: 100}
    give_up_after: 5s
  - dataset: com-amazon
    kind: co-purchase
    held_out: true
    largest_component: true
    accuracy: *looser
    speedups: {betweenness: 10000, closeness: 300}
    give_up_after: 8s
  - dataset: usa-road-fla
    kind: road
    held_out: true
    largest_component: true
    accuracy: *looser
    speedups: {betweenness: 300, closeness: 1000}
    give_up_after: 6s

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
