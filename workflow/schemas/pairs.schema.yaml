$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the sample sheet. An empty cell takes the config's value. Paths are relative to the sheet.
type: object
additionalProperties: false
required: [id, a]
properties:
  id: {description: Names the pair in every output., type: string}
  a: {description: "The first genome's file, or one that holds every genome.", type: string}
  b: {description: The second genome's file., type: string}
  group: {description: Pairs of one group share a row of tables/by_group.csv., type: string}
  others: {description: "More files, with commas.", type: array, items: {type: string}}
  pick: {description: "Names of the entries to use, with commas.", type: array, items: {type: string}}
  method: {$ref: "config.schema.yaml#/properties/methods"}
  solver: {$ref: "config.schema.yaml#/properties/solvers"}
  methods: {$ref: "config.schema.yaml#/properties/methods"}
  solvers: {$ref: "config.schema.yaml#/properties/solvers"}
  time_limit: {$ref: "config.schema.yaml#/properties/time_limit"}
  lp_time_limit: {$ref: "config.schema.yaml#/properties/lp_time_limit"}
  restarts: {$ref: "config.schema.yaml#/properties/restarts"}
  seed: {$ref: "config.schema.yaml#/properties/seed"}
  threads: {$ref: "config.schema.yaml#/properties/threads"}
  format: {$ref: "config.schema.yaml#/properties/format"}
  unit: {$ref: "config.schema.yaml#/properties/unit"}
  families: {$ref: "config.schema.yaml#/properties/families"}
  strand: {$ref: "config.schema.yaml#/properties/strand"}
  topology: {$ref: "config.schema.yaml#/properties/topology"}
  unrelated: {$ref: "config.schema.yaml#/properties/unrelated"}
  drop_private: {$ref: "config.schema.yaml#/properties/drop_private"}
  max_input_mb: {$ref: "config.schema.yaml#/properties/max_input_mb"}
  max_symbols: {$ref: "config.schema.yaml#/properties/max_symbols"}
  max_edges: {$ref: "config.schema.yaml#/properties/max_edges"}
  max_nonzeros: {$ref: "config.schema.yaml#/properties/max_nonzeros"}
