"""Reading stored generations, and describing their designs. Forms are regrown when asked for."""

from dataclasses import replace

from ninja.errors import HttpError
from pydantic import Field

from evolution.rules.compiler import used_rules
from evolution.rules.printer import to_text
from evolution.search.designs import design_in, rule_set_of
from evolution.search.generation import Generation
from evolution.warming import warm_up
from server.catalogue.forms import GrownOut, grown_out
from server.runs.models import Run, StoredGeneration
from server.schemas import Out


class Scored(Out):
    index: int
    fitness: float | None = Field(description="Null in a problem that has no fitness.")
    measures: dict[str, float | None]
    parents: list[int] = Field(description="Indices in the generation's `source`.")
    operator: str


class DesignOut(Scored, GrownOut):
    generation: int
    siblings: int = Field(description="How many designs its generation has.")
    genome: str
    used_genome: str = Field(description="The genome without the rules that growth never used.")


def stored_generation(run: Run, number: int, index: int = 0) -> StoredGeneration:
    """Refuse with 404 unless the run has that generation, and it has that design."""
    stored = run.generations.filter(number=number).first()
    if stored is None:
        has = f"generations 0 to {run.generation}" if run.generation >= 0 else "none yet"
        raise HttpError(404, f"There is no generation {number}; this run has {has}.")
    if not 0 <= index < stored.size:
        last = stored.size - 1
        raise HttpError(404, f"There is no design {index}; this generation has 0 to {last}.")
    return stored


def generation_of(run: Run, number: int, index: int = 0) -> Generation:
    return stored_generation(run, number, index).unpack()


def scored(run: Run, generation: Generation, index: int) -> Scored:
    return Scored(
        index=index,
        fitness=generation.fitness[index] if run.has_fitness else None,
        measures=generation.measures_of(index),
        parents=generation.parents_of(index),
        operator=generation.operator_names[generation.operators[index]],
    )


def design_out(run: Run, number: int, index: int) -> DesignOut:
    generation = generation_of(run, number, index)
    warm_up(run.preset)
    design = design_in(generation, index, run.problem())
    rule_set = rule_set_of(design)
    used = tuple(rule_set.rules[place - 1] for place in used_rules(generation.genomes, index))
    return DesignOut(
        **{**dict(grown_out(design)), **dict(scored(run, generation, index))},
        generation=number,
        siblings=len(generation),
        genome=design.genome,
        used_genome=to_text(replace(rule_set, rules=used)),
    )
