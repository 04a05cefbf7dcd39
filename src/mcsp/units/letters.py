"""Letters, which match if they are equal."""

from collections.abc import Sequence

from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.problem.orders import Orders
from mcsp.units.unit import Unit


class Letters(Unit):
    name, symbol, content = "letters", "letter", "letters"
    to_save_memory = "lower --max-edges. For genomes of DNA, --unit segments takes far less."
    has_orders = False

    def find_orders(self, genomes: Sequence[Genome], options: Options) -> Orders:
        from mcsp.problem.instance import standardise

        return Orders(standardise(genomes, options))


UNIT = Letters()
