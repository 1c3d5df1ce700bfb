# The exact algorithms of centrabench and of six other libraries, one thread each.
#
# rustnx, graph-tool and GAP's `bc` take part where they are installed. `max-error` shows that all agree.
# Add `--graph FILE` to race them on a graph of your own.
name: speed
measure: [betweenness, closeness]
seed: 1
repeats: 3

graphs:
  - {dataset: ca-grqc, largest_component: true}
  - {dataset: facebook}
  - {dataset: power}
  - {dataset: wiki-vote, largest_component: true}
  - {dataset: minnesota, largest_component: true}
  - {dataset: rome99}

estimators:
  [exact, igraph-exact, networkit-exact, rustworkx-exact, rustnx-exact, graph-tool-exact, gap-bc]
metrics: [max-error]
keep_scores: none
