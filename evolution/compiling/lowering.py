"""Writing a typed function as LLVM's source, in fewer instructions than numba takes.

Most of the time that it takes to compile a kernel grows with the number of those instructions.
"""

from collections import Counter
from typing import Any

from numba.core import ir, types
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel.packer import ArgPacker
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Whole:
    """How an argument is passed as one value."""

    def __init__(self, model: Any) -> None:
        self.get_argument_type = model.get_value_type

    def as_argument(self, _builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


class WholeTuples:
    """Passes named tuples as one value. numba would take all their arrays apart at every call."""

    def __init__(self, models: Any) -> None:
        self._models = models

    def lookup(self, kind: Any) -> Any:
        model = self._models.lookup(kind)
        return _Whole(model) if isinstance(kind, types.BaseNamedTuple) else model

    def packer(self, argument_types: Any) -> Any:
        return ArgPacker(self, argument_types)


class _LeanLower(Lower):
    """Leaves out the bookkeeping that only counted references need."""

    def init(self) -> None:
        for block in self.blocks.values():
            block.body = [each for each in block.body if not isinstance(each, ir.Del)]
        super().init()
        assignments = Counter(
            each.target.name
            for block in self.blocks.values()
            for each in block.find_insts(ir.Assign)
        )
        # What only the first block sets, such as an argument, needs no place in memory.
        first = self.blocks[min(self.blocks)].find_insts(ir.Assign)
        self._fixed = {each.target.name for each in first if assignments[each.target.name] == 1}
        self._fixed |= self._singly_assigned_vars
        self._values: dict[str, Any] = {}

    def loadvar(self, name: str) -> Any:
        if name in self._values:
            return self._values[name]
        self._singly_assigned_vars.discard(name)
        self._alloca_var(name, self.typeof(name))  # A later block may be the one that sets it.
        return super().loadvar(name)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._fixed:
            self._values[name] = value
        else:
            self._alloca_var(name, self.typeof(name))
            self.builder.store(value, self.getvar(name))


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "formgarden_lowering"
    lowering_class = _LeanLower
