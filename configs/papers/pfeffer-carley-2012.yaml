# Pfeffer and Carley (2012), Tables 4 and 5: how well k-centralities find the central nodes.
#
# Smaller: --set 'graphs.*.instances=20'. The Wikipedia graph of section 7.2 is not included.
measure: [betweenness, closeness]
seed: 1
repeats: 1

graphs:
  - generator: gilbert
    label: random
    params: {n: 5000, mean_degree: 6}
    largest_component: true  # the paper assumes connected graphs
    instances: 100
  - generator: watts-strogatz
    label: small-world
    params: {n: 5000, k: 6, p: 0.15}
    instances: 100
  - generator: barabasi-albert
    label: scale-free
    params: {n: 5000, m: 3, initial: 8, initial_p: 0.5}  # the paper leaves their edges open
    instances: 100

estimators:
  - name: k-centrality
    params: {k: {from: 2, to: 12}}  # the tables end at 5, but "Top 1" goes on until it is found

metrics: [pearson, top-hits, top-1]
baseline: none

expect:
  # A tolerance is four standard errors between two means of 100 graphs, plus the rounding. A mean
  # of fewer graphs is noisier, and may miss.
  - &table-4
    graph_params: {n: 5000}
    measure: betweenness
    source: Pfeffer and Carley 2012, Table 4
    graph: random
    metric: pearson
    params: {k: 2}
    value: 0.978
    within: 0.00091
  - {<<: *table-4, params: {k: 3}, value: 0.992, within: 0.00077}
  - {<<: *table-4, params: {k: 4}, value: 0.990, within: 0.00085}
  - {<<: *table-4, params: {k: 5}, value: 0.995, within: 0.00075}
  - {<<: *table-4, metric: top-hits, value: 6.9, within: 0.72}
  - {<<: *table-4, metric: top-hits, params: {k: 3}, value: 9.0, within: 0.5}
  - {<<: *table-4, metric: top-hits, params: {k: 4}, value: 8.9, within: 0.49}
  - {<<: *table-4, metric: top-hits, params: {k: 5}, value: 9.4, within: 0.42}
  - {<<: *table-4, graph: small-world, value: 0.919, within: 0.0019}
  - {<<: *table-4, graph: small-world, params: {k: 3}, value: 0.974, within: 0.0013}
  - {<<: *table-4, graph: small-world, params: {k: 4}, value: 0.990, within: 0.00094}
  - {<<: *table-4, graph: small-world, params: {k: 5}, value: 0.991, within: 0.0011}
  - {<<: *table-4, graph: small-world, metric: top-hits, value: 5.2, within: 0.82}
  - {<<: *table-4, graph: small-world, metric: top-hits, params: {k: 3}, value: 6.6, within: 0.73}
  - {<<: *table-4, graph: small-world, metric: top-hits, params: {k: 4}, value: 7.9, within: 0.6}
  - {<<: *table-4, graph: small-world, metric: top-hits, params: {k: 5}, value: 8.2, within: 0.58}
  - {<<: *table-4, graph: scale-free, value: 0.975, within: 0.0046}
  - {<<: *table-4, graph: scale-free, params: {k: 3}, value: 0.990, within: 0.0014}
  - {<<: *table-4, graph: scale-free, params: {k: 4}, value: 0.999, within: 0.00058}
  - {<<: *table-4, graph: scale-free, params: {k: 5}, value: 1.000, within: 0.00051}
  - {<<: *table-4, graph: scale-free, metric: top-hits, value: 9.3, within: 0.42}
  - {<<: *table-4, graph: scale-free, metric: top-hits, params: {k: 3}, value: 9.7, within: 0.32}
  - {<<: *table-4, graph: scale-free, metric: top-hits, params: {k: 4}, value: 9.9, within: 0.26}
  - {<<: *table-4, graph: scale-free, metric: top-hits, params: {k: 5}, value: 10.0, within: 0.05}
  # Table 5 fits neither its own k nor, as Table 6 does, k + 1. Both are shown and neither checked.
  - &table-5
    measure: closeness
    source: Pfeffer and Carley 2012, Table 5
    graph: random
    metric: pearson
    params: {k: 2}
    value: 0.940
  - {<<: *table-5, params: {k: 3}, value: 0.958}
  - {<<: *table-5, params: {k: 4}, value: 0.975}
  - {<<: *table-5, params: {k: 5}, value: 0.964}
  - {<<: *table-5, metric: top-hits, value: 9.1}
  - {<<: *table-5, metric: top-hits, params: {k: 3}, value: 9.6}
  - {<<: *table-5, metric: top-hits, params: {k: 4}, value: 9.6}
  - {<<: *table-5, metric: top-hits, params: {k: 5}, value: 9.9}
  - {<<: *table-5, graph: small-world, value: 0.908}
  - {<<: *table-5, graph: small-world, params: {k: 3}, value: 0.941}
  - {<<: *table-5, graph: small-world, params: {k: 4}, value: 0.954}
  - {<<: *table-5, graph: small-world, params: {k: 5}, value: 0.966}
  - {<<: *table-5, graph: small-world, metric: top-hits, value: 6.3}
  - {<<: *table-5, graph: small-world, metric: top-hits, params: {k: 3}, value: 7.8}
  - {<<: *table-5, graph: small-world, metric: top-hits, params: {k: 4}, value: 9.0}
  - {<<: *table-5, graph: small-world, metric: top-hits, params: {k: 5}, value: 9.5}
  - {<<: *table-5, graph: scale-free, value: 0.974}
  - {<<: *table-5, graph: scale-free, params: {k: 3}, value: 0.968}
  - {<<: *table-5, graph: scale-free, params: {k: 4}, value: 0.996}
  - {<<: *table-5, graph: scale-free, params: {k: 5}, value: 1.000}
  - {<<: *table-5, graph: scale-free, metric: top-hits, value: 9.9}
  - {<<: *table-5, graph: scale-free, metric: top-hits, params: {k: 3}, value: 10.0}
  - {<<: *table-5, graph: scale-free, metric: top-hits, params: {k: 4}, value: 10.0}
  - {<<: *table-5, graph: scale-free, metric: top-hits, params: {k: 5}, value: 10.0}
  - &shifted
    measure: closeness
    source: Pfeffer and Carley 2012, Table 5, at k − 1
    graph: random
    metric: pearson
    params: {k: 3}
    value: 0.940
  - {<<: *shifted, params: {k: 4}, value: 0.958}
  - {<<: *shifted, params: {k: 5}, value: 0.975}
  - {<<: *shifted, params: {k: 6}, value: 0.964}
  - {<<: *shifted, metric: top-hits, value: 9.1}
  - {<<: *shifted, metric: top-hits, params: {k: 4}, value: 9.6}
  - {<<: *shifted, metric: top-hits, params: {k: 5}, value: 9.6}
  - {<<: *shifted, metric: top-hits, params: {k: 6}, value: 9.9}
  - {<<: *shifted, graph: small-world, value: 0.908}
  - {<<: *shifted, graph: small-world, params: {k: 4}, value: 0.941}
  - {<<: *shifted, graph: small-world, params: {k: 5}, value: 0.954}
  - {<<: *shifted, graph: small-world, params: {k: 6}, value: 0.966}
  - {<<: *shifted, graph: small-world, metric: top-hits, value: 6.3}
  - {<<: *shifted, graph: small-world, metric: top-hits, params: {k: 4}, value: 7.8}
  - {<<: *shifted, graph: small-world, metric: top-hits, params: {k: 5}, value: 9.0}
  - {<<: *shifted, graph: small-world, metric: top-hits, params: {k: 6}, value: 9.5}
  - {<<: *shifted, graph: scale-free, value: 0.974}
  - {<<: *shifted, graph: scale-free, params: {k: 4}, value: 0.968}
  - {<<: *shifted, graph: scale-free, params: {k: 5}, value: 0.996}
  - {<<: *shifted, graph: scale-free, params: {k: 6}, value: 1.000}
  - {<<: *shifted, graph: scale-free, metric: top-hits, value: 9.9}
  - {<<: *shifted, graph: scale-free, metric: top-hits, params: {k: 4}, value: 10.0}
  - {<<: *shifted, graph: scale-free, metric: top-hits, params: {k: 5}, value: 10.0}
  - {<<: *shifted, graph: scale-free, metric: top-hits, params: {k: 6}, value: 10.0}
