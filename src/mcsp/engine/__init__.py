"""Our own method. `schedule.py` says what runs when, and docs/method.md explains it.

A *word* occurs in every genome, an *edge* is one occurrence, and a block of l symbols makes l − 1 *joins*. The fewest
blocks make the most joins, so the engine maximises. Its other terms are those of Lagrangian relaxation and of belief
propagation, in short:

- A *price* is a Lagrange multiplier of the constraint that every genome uses a word equally often.
- The *worth* of the best paths under some prices is the value of the Lagrangian dual there: an upper bound on joins.
- An *offer* is the min-sum message from an edge to its word, a *message* is the one back, and a *belief* is an edge's
  max-marginal.

`proof/` and `search/` build on `bound/`, and all three on the modules beside them, such as `graph.py`.
"""
