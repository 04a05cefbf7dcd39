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
    description: Files whose genomes are compared with each other, or folders or lists of such files.
    type: array
    items: {type: string}
    default: []
  history:
    description: Files of the genomes whose history is wanted, or folders or lists of such files.
    type: array
    items: {type: string}
    default: []
  tree: {description: "The history's tree, in Newick or Nexus.", type: string}
  reference: {description: The genome that a history compares each other one with., type: string}
  outgroup: {description: The genome on whose branch the history's tree is rooted., type: string}
  batches: {description: Jobs that share the pairs of many genomes., type: integer, minimum: 1, maximum: 1000, default: 16}
  outdir: {description: Where results go., type: string, minLength: 1, default: results}
  strict: {description: Fail at the end if any pair got no partition., type: boolean, default: false}
  seeds: {description: Each run of a pair is made under each of these., type: array, minItems: 1, items: {type: integer, minimum: 0}}
  runs:
    description: Further runs of each pair, by name. run.schema.yaml describes one.
    type: object
    additionalProperties: {type: object}
    default: {}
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
  # Everything below is written by `python -m mcsp.pipeline.config.option_schema`.
  methods:
    description: The methods to run on each pair. A collection uses the first.
    type: array
    items:
      enum: [auto, search, greedy, cb, cs, reduced]
    default: [auto, cb, cs]
  solvers:
    description: The solvers to run each method with. A collection uses the first.
    type: array
    minItems: 1
    items:
      enum: [highs, gurobi, cplex]
    default: [highs]
  format:
    description: Overrides what the content of the input shows.
    enum: [fasta, fastq, genbank, embl, gff3, gfa, unimog, grimm, crex, benchmark, fastg, blocks]
  unit:
    description: letters match exactly; segments are stretches of similar DNA, for real genomes; genes match by
      name; proteins are genes that match by sequence.
    enum: [letters, segments, genes, proteins]
  strand:
    description: Whether a block may be reversed. auto is forward for letters, and both for the other units.
    enum: [auto, forward, both]
  topology:
    description: Whether records are lines or circles. auto is what the file says, else linear.
    enum: [auto, linear, circular]
  unrelated:
    description: 'If the genomes differ in content: refuse them, or match what they share. segments and proteins
      always match.'
    enum: [refuse, match]
  drop_private: {description: 'First remove what some genome lacks, so that it splits no block.', type: boolean}
  families: {description: 'A table of gene families: two columns, or that of a pangenome program or OrthoFinder.',
    type: string}
  min_segment: {description: 'For segments, in bases: shorter homology and shorter indels are not seen.', type: integer,
    minimum: 30, maximum: 1000000}
  min_move: {description: 'In bases: a shorter block at different sites counts as lost and gained, unless it moved
      cleanly. 0 keeps every block. By default it follows from the lengths, and is at most 50,000.', type: integer,
    minimum: 0, maximum: 1000000000}
  whole_chromosomes: {description: 'Records are whole chromosomes, and no contigs: an end-to-end fusion counts,
      and so does a lost or gained end.', type: boolean}
  time_limit: {description: Seconds per pair. A proof ends the run early., type: number, minimum: 0, maximum: 1000000000}
  exact_distance: {description: 'Cut the partition to a third of the time limit, and spend the rest on the DCJ-indel
      distance and its proof.', type: boolean}
  threads: {description: Threads that work on one comparison., type: integer, minimum: 1, maximum: 1024}
  restarts: {description: 'A fixed amount of search, whatever the time, so that a seed always gives the same blocks.',
    type: integer, minimum: 1, maximum: 1000000000}
  seed: {description: The seed for search and solver., type: integer, minimum: 0}
  lp_time_limit: {description: 'Seconds for a model''s LP relaxation; 0 for none. By default, time_limit.', type: number,
    minimum: 0, maximum: 1000000000}
  max_input_mb: {description: The most text to read from one file., type: number, minimum: 0, maximum: 1000000}
  max_bases: {description: 'For segments: the most bases in one genome.', type: integer, minimum: 1, maximum: 1000000000}
  max_symbols: {description: 'The most letters, segments or genes in one comparison.', type: integer, minimum: 1,
    maximum: 400000000}
  max_edges: {description: 'The most candidate blocks that the search holds, at about 100 bytes each.', type: integer,
    minimum: 1, maximum: 2000000000}
  max_nonzeros: {description: The largest integer program to build., type: integer, minimum: 1, maximum: 2000000000}
  min_containment: {description: 'For a collection: the least containment that links two genomes.', type: number,
    minimum: 0, maximum: 1}
  max_events: {description: 'For a collection: the largest DCJ-indel distance of a link within a group.', type: integer,
    minimum: 0, maximum: 1000000000}
  screen: {description: 'For a collection: solve only the pairs that may reach the least containment.', type: boolean}
  solver_options:
    description: Per solver, its own parameters.
    type: object
    additionalProperties: false
    properties:
      highs: &id001
        type: object
        additionalProperties:
          type: [string, number, boolean]
      gurobi: *id001
      cplex: *id001
    default: {}
$defs:
  row_settings:
    properties:
      methods: {$ref: '#/properties/methods'}
      solvers: {$ref: '#/properties/solvers'}
      format: {$ref: '#/properties/format'}
      unit: {$ref: '#/properties/unit'}
      strand: {$ref: '#/properties/strand'}
      topology: {$ref: '#/properties/topology'}
      unrelated: {$ref: '#/properties/unrelated'}
      drop_private: {$ref: '#/properties/drop_private'}
      families: {$ref: '#/properties/families'}
      min_segment: {$ref: '#/properties/min_segment'}
      min_move: {$ref: '#/properties/min_move'}
      whole_chromosomes: {$ref: '#/properties/whole_chromosomes'}
      time_limit: {$ref: '#/properties/time_limit'}
      exact_distance: {$ref: '#/properties/exact_distance'}
      threads: {$ref: '#/properties/threads'}
      restarts: {$ref: '#/properties/restarts'}
      seed: {$ref: '#/properties/seed'}
      lp_time_limit: {$ref: '#/properties/lp_time_limit'}
      max_input_mb: {$ref: '#/properties/max_input_mb'}
      max_bases: {$ref: '#/properties/max_bases'}
      max_symbols: {$ref: '#/properties/max_symbols'}
      max_edges: {$ref: '#/properties/max_edges'}
      max_nonzeros: {$ref: '#/properties/max_nonzeros'}
      min_containment: {$ref: '#/properties/min_containment'}
      max_events: {$ref: '#/properties/max_events'}
      screen: {$ref: '#/properties/screen'}
      method: {$ref: '#/properties/methods'}
      solver: {$ref: '#/properties/solvers'}
