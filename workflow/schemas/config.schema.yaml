$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's settings. config/README.md explains them; defaults not given here are those of `mcsp solve`.
type: object
additionalProperties: false
properties:
  pairs:
    description: The sample sheet, or its rows as a list.
    type: [string, array]
    items: {type: object}
  collection:
    description: Files whose genomes are compared all against all.
    type: array
    items: {type: string}
    default: []
  batches: {description: Jobs that share a collection's pairs., type: integer, minimum: 1, maximum: 1000, default: 16}
  outdir: {description: Where results go., type: string, minLength: 1, default: results}
  strict: {description: Fail at the end if any pair got no partition., type: boolean, default: false}
  methods:
    description: The methods to run on each pair. A collection uses the first.
    type: array
    minItems: 1
    items: {enum: [auto, search, greedy, cb, cs, reduced]}
    default: [auto, cb, cs]
  solvers:
    description: The solvers to run each method with. A collection uses the first.
    type: array
    minItems: 1
    items: {enum: [highs, gurobi, cplex]}
    default: [highs]
  solver_options:
    description: Per solver, its own parameters.
    type: object
    additionalProperties: false
    properties:
      highs: &parameters {type: object, additionalProperties: {type: [string, number, boolean]}}
      gurobi: *parameters
      cplex: *parameters
    default: {}
  time_limit: {description: Seconds per run., type: number, minimum: 0}
  lp_time_limit: {description: "Seconds per LP relaxation; by default time_limit, 0 for none.", type: number, minimum: 0}
  restarts: {description: A fixed amount of search in place of the time limit., type: integer, minimum: 1}
  seed: {description: The seed for search and solver., type: integer, minimum: 0}
  threads: {description: Threads for the search. Solvers use one., type: integer, minimum: 1}
  format:
    description: Overrides what the content of the input shows.
    enum: [fasta, fastq, genbank, embl, unimog, grimm, crex, benchmark]
  unit: {description: What to compare., enum: [letters, genes]}
  families: {description: A table from gene to family., type: string}
  strand: {description: Whether a block may be reversed., enum: [auto, forward, both]}
  topology: {description: Whether records are circles., enum: [auto, linear, circular]}
  unrelated: {description: What to do if symbol counts differ., enum: [refuse, match]}
  drop_private: {description: First remove the symbols that some genome lacks., type: boolean}
  max_input_mb: {description: The most text to read from one file., type: number, minimum: 0}
  max_symbols: {description: The most symbols in one comparison., type: integer, minimum: 1}
  max_edges: {description: The most word occurrences to hold in memory., type: integer, minimum: 1}
  max_nonzeros: {description: The largest integer program to build., type: integer, minimum: 1}
  paper_data: {description: A folder that already holds set1/ and set2/., type: string}
  paper_downloads: {description: A table of addresses to use in place of resources/paper/downloads.tsv., type: string}
  paper:
    description: Which published instances the target `paper` runs; by default all.
    type: object
    additionalProperties: false
    properties:
      sets: {type: array, items: {enum: [1, 2]}}
      groups: {description: Of set 1., type: array, items: {enum: [group1, group2, group3, real]}}
      lengths: {description: Of set 2., type: array, items: {enum: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]}}
      alphabets: {description: Of set 2., type: array, items: {enum: [4, 12, 20]}}
      repeats: {description: Only the first so many instances of each group or cell., type: integer, minimum: 1}
  grid:
    description: Generated instances for the target `paper` to run in place of the published ones.
    type: object
    additionalProperties: false
    required: [lengths]
    properties:
      lengths: {type: array, minItems: 1, items: {type: integer, minimum: 1}}
      alphabets: {type: array, minItems: 1, items: {type: integer, minimum: 1, maximum: 26}, default: [4]}
      repeats: {type: integer, minimum: 1, default: 1}
      seed: {type: integer, minimum: 0, default: 0}
