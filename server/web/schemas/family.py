"""A design's family tree as the API shows it."""

from pydantic import Field

from evolution.search.tiles import tiles_in
from server.accounts.models import Person
from server.rooms.queries import roles_in
from server.runs.ancestry import DesignKey, Lineage
from server.runs.models import Run
from server.runs.queries import stored_generation
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, form_out


class Ancestor(Out):
    id: int
    parents: list[int] = Field(description="Ids in this list.")
    generation: int
    fitness: float | None
    feasible: bool
    operator: str
    author: str | None = Field(description="Only in another run than the design's own.")
    url: str | None = Field(description="Only if the caller may open it.")
    form: FormOut


class FamilyOut(Out):
    designs: list[Ancestor] = Field(description="The design itself, then each before its parents.")
    more: bool = Field(description="Whether the tree goes further back than `limit` allowed.")


def family_of(
    run: Run, generation: int, index: int, limit: int, caller: Person | None
) -> FamilyOut:
    """Describe a design and its nearest ancestors, at most `limit` designs in all."""
    stored_generation(run, generation, index)
    lineage = Lineage(run)
    tree = lineage.tree(generation, index, limit)
    ids = {key: number for number, key in enumerate(tree.parents)}
    open_to_caller = [
        bool(caller and roles_in(each, caller.id).get(caller.id)) for each in lineage.runs
    ]

    def describe(key: DesignKey) -> Ancestor:
        its_run = lineage.runs[key.forks_back]
        designs = lineage.generation(key)
        url = f"{its_run.url}/generations/{designs.number}/designs/{key.design}"
        return Ancestor(
            id=ids[key],
            parents=[ids[parent] for parent in tree.parents[key] if parent in ids],
            generation=designs.number,
            fitness=designs.fitness_of(key.design) if run.has_fitness else None,
            feasible=bool(designs.feasible()[key.design]),
            operator=designs.operator_of(key.design),
            author=its_run.project.owner.shown_name if key.forks_back else None,
            url=url if open_to_caller[key.forks_back] else None,
            form=form_out(tiles_in(designs, [key.design], its_run.problem())[0]),
        )

    return FamilyOut(designs=[describe(key) for key in tree.parents], more=tree.goes_further)
