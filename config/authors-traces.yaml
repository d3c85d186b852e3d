# The paper's figures from the authors' own traces, with our friction tables compared with theirs.
# It needs git and the network once, to retrieve those files into results/authors-data.
# For the published sample sizes: --configfile config/paper.yaml config/authors-traces.yaml
run: authors-traces
beat:
  path: results/authors-data/paramecium-traces
friction:
  compare_with: results/authors-data/published-friction-all
