# Pfeffer and Carley (2012), Table 3 and equation 7: the time that k-centralities take.
#
# Smaller: --set 'graphs.*.instances=10'. The table's shares of time appear as speedups. They belong
# to the authors' program, so they are shown and not checked.
measure: betweenness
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
    params: {k: {from: 2, to: 5}}

metrics: [pearson]

expect:
  - &table-3
    metric: speedup
    source: Pfeffer and Carley 2012, Table 3
    graph: random
    params: {k: 2}
    value: 71.4
  - {<<: *table-3, params: {k: 3}, value: 16.4}
  - {<<: *table-3, params: {k: 4}, value: 3.5}
  - {<<: *table-3, params: {k: 5}, value: 1.3}
  - {<<: *table-3, graph: small-world, value: 125}
  - {<<: *table-3, graph: small-world, params: {k: 3}, value: 55.6}
  - {<<: *table-3, graph: small-world, params: {k: 4}, value: 21.7}
  - {<<: *table-3, graph: small-world, params: {k: 5}, value: 7.94}
  - {<<: *table-3, graph: scale-free, value: 45.5}
  - {<<: *table-3, graph: scale-free, params: {k: 3}, value: 5.18}
  - {<<: *table-3, graph: scale-free, params: {k: 4}, value: 1.36}
  - {<<: *table-3, graph: scale-free, params: {k: 5}, value: 1}
