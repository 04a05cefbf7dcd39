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
  reference: {description: The genome with which a history compares all others., type: string}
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
  paper_data: {description: A folder that holds the published instances in set1/ and set2/., type: string}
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
    description: Give this if the format is misread.
    enum: [fasta, fastq, genbank, embl, gff3, gfa, unimog, grimm, crex, benchmark, fastg, blocks]
  unit:
    description: What is matched. Use segments, stretches of similar DNA, for real genomes. genes match by name,
      proteins by sequence, and letters only exactly.
    enum: [letters, segments, genes, proteins]
  strand:
    description: Whether a block may be reversed. auto is forward for letters, and both for the other units.
    enum: [auto, forward, both]
  topology:
    description: Whether the sequences are linear or circular. auto is what the file says, and otherwise linear.
    enum: [auto, linear, circular]
  unrelated:
    description: 'What to do if the genomes'' genes or letters differ: refuse them, or match what they share. With
      segments and proteins, they are always matched.'
    enum: [refuse, match]
  drop_private: {description: 'Ignore what some genome lacks, so that it splits no block.', type: boolean}
  families: {description: 'Take gene families from this table: from a pangenome program, OrthoFinder, or two columns
      of your own.', type: string}
  min_segment: {description: 'The shortest segment, in bases. Shorter matches and shorter indels are not seen.',
    type: integer, minimum: 30, maximum: 1000000}
  min_move: {description: 'A displaced block of so many bases always counts as a move. A shorter one that looks
      like mobile DNA counts as a deletion and an insertion. By default, up to 50,000, depending on the genomes''
      lengths.', type: integer, minimum: 0, maximum: 1000000000}
  whole_chromosomes: {description: 'The sequences are whole chromosomes, not contigs. Count end-to-end fusions,
      and DNA lost or gained at ends.', type: boolean}
  time_limit: {description: Seconds for each pair. A run ends sooner once it has a proof., type: number, minimum: 0,
    maximum: 1000000000}
  exact_distance: {description: Work harder on the DCJ-indel distance and its proof. This cuts the partition to
      a third of the time limit., type: boolean}
  threads: {description: Threads that work on one comparison., type: integer, minimum: 1, maximum: 1024}
  restarts: {description: 'Start the search so many times, however long that takes. A seed then always gives the
      same blocks.', type: integer, minimum: 1, maximum: 1000000000}
  seed: {description: 'The random seed, for the search and the solver.', type: integer, minimum: 0}
  lp_time_limit: {description: 'Seconds for a model''s LP relaxation; 0 for none. By default, time_limit.', type: number,
    minimum: 0, maximum: 1000000000}
  max_input_mb: {description: 'Refuse a file of more megabytes than this, once unpacked.', type: number, minimum: 0,
    maximum: 1000000}
  max_bases: {description: 'With segments, refuse a genome of more bases than this.', type: integer, minimum: 1,
    maximum: 1000000000}
  max_symbols: {description: 'Refuse a comparison of more letters, segments or genes than this.', type: integer,
    minimum: 1, maximum: 400000000}
  max_edges: {description: 'The most candidate blocks that the search holds, at about 100 bytes each.', type: integer,
    minimum: 1, maximum: 2000000000}
  max_nonzeros: {description: Refuse an integer program with more nonzeros than this., type: integer, minimum: 1,
    maximum: 2000000000}
  min_containment: {description: Link two genomes of a collection if the shorter has this share in the other., type: number,
    minimum: 0, maximum: 1}
  max_events: {description: Make a collection's groups from the links with at most this DCJ-indel distance., type: integer,
    minimum: 0, maximum: 1000000000}
  screen: {description: Skip the pairs of a collection that a quick test finds to share too little., type: boolean}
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
