# Brandes and Pich (2007), Figure 6: pivot strategies on the protein interaction network.
#
# Smaller: --set repeats=3. The needle-exchange network of Figure 7 was given to the authors
# privately, and is not included.
measure: [closeness, betweenness]
seed: 1
repeats: 20

graphs:
  - dataset: yeast
    largest_component: true  # the paper assumes connected graphs

estimators:
  - name: pivots
    params:
      strategy: [random, randeg, maxmin, maxsum, minsum, mixed, mixed-minsum]
      pivots: {from: 5%, to: 100%, step: 5%}
      interval: false

metrics: [euclidean, inversions]
baseline: none
keep_scores: none
