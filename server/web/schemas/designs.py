"""Designs as the API shows them. Their forms are regrown when asked for."""

from pydantic import Field

from evolution.rules.printer import rule_label
from evolution.search.designs import productions_of, tile_of, used_genome_of
from evolution.search.generation import Generation
from evolution.search.growing import design_in
from server.runs.models import Run
from server.runs.queries import generation_of
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, GrownOut, form_out, grown_out
from server.web.schemas.scales import tile_unit_m


class Scored(Out):
    index: int
    fitness: float | None = Field(description="Null if the problem or this design has none.")
    measures: dict[str, float | None]
    parents: list[int] = Field(description="Indices in the generation's `source`.")
    operator: str


class ProductionOut(Out):
    symbol: str
    rule: str = Field(description="Its head and condition.")
    used: bool


class DesignOut(Scored, GrownOut):
    generation: int
    siblings: int = Field(description="How many designs its generation has.")
    genome: str
    used_genome: str = Field(description="The genome without the rules that growth never used.")
    productions: list[ProductionOut] = Field(description="Every rule, and whether growth used it.")
    tile: FormOut = Field(description="The design as tiles show it.")
    tile_unit_m: float | None = Field(description="One unit of `tile`; null with no true size.")


def scored(run: Run, generation: Generation, index: int) -> Scored:
    return Scored(
        index=index,
        fitness=generation.fitness_of(index) if run.has_fitness else None,
        measures=dict.fromkeys(run.problem_type.measure_names()) | generation.measures_of(index),
        parents=generation.parents_of(index),
        operator=generation.operator_of(index),
    )


def design_out(run: Run, number: int, index: int) -> DesignOut:
    generation = generation_of(run, number, index)
    design = design_in(generation, index, run.problem())
    productions = productions_of(design)
    return DesignOut(
        **{**dict(scored(run, generation, index)), **dict(grown_out(design))},
        generation=number,
        siblings=len(generation),
        genome=design.genome,
        used_genome=used_genome_of(design).text(),
        productions=[
            ProductionOut(symbol=rule.name, rule=rule_label(rule), used=is_used)
            for rule, is_used in productions
        ],
        tile=form_out(tile_of(design)),
        tile_unit_m=tile_unit_m(design, run.settings),
    )
