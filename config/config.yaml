# Name only what differs from the defaults. README.md in this folder lists every key.
pairs: config/pairs.tsv
methods: [auto, cb, cs]
solvers: [highs]
time_limit: 10
# The history of many genomes on their tree. Remove both lines if you have none.
history: resources/examples/strains
tree: resources/examples/strains.nwk
