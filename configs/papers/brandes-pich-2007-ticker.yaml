# Brandes and Pich (2007), Figure 8: pivot strategies on the ticker news network.
#
# The paper has 20 repeats and goes on to 100% of the nodes, which takes hours:
# --set repeats=20 --set 'estimators.0.params.pivots={from: 5%, to: 100%, step: 5%}'
measure: [closeness, betweenness]
seed: 1
repeats: 3

graphs:
  - dataset: reuters-ticker
    largest_component: true  # the paper assumes connected graphs
    multi_edges: keep  # as the paper does on this graph alone

estimators:
  - name: pivots
    params:
      strategy: [random, randeg, maxmin, maxsum, minsum, mixed, mixed-minsum]
      pivots: [2.5%, 5%, 7.5%, 10%, 15%, 25%]
      interval: false

metrics: [euclidean, inversions]
baseline: none
keep_scores: none
