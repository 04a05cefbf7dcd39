$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  One of the config's named runs. In place of a command it may have a method, with its solver, solver_options,
  lp_time_limit and restarts. Either may have its own time_limit and threads.
type: object
properties:
  command:
    description: "A program and its arguments, in which {instance}, {time_limit} and {seed} are filled in."
    type: [string, array]
    items: {type: [string, number]}
  files: {description: Files whose change reruns the command., type: array, items: {type: string}}
