# Name only what differs from the defaults. README.md in this folder lists every key.
pairs: config/pairs.tsv
methods: [auto, cb, cs]
solvers: [highs]
time_limit: 10
