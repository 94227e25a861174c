"""numba's compiler, without the work that kernels do not need.

Left alone, numba optimises each function and makes machine code of it, and then does both again
in each of its callers. Here a helper stays as LLVM's source, and a kernel is optimised once, with
all that it calls.
"""

import copy
from typing import Any

from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder

from evolution.compiling.lowering import LeanLowering, WholeTuples

# They serve what kernels never use: with blocks, closures, literal_unroll and whole-array sums.
_NEEDLESS_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
    typed_passes.IRLegalization,
    typed_passes.AnnotateTypes,
    typed_passes.DumpParforDiagnostics,
)


class _HelperLibrary(JITCodeLibrary):
    """The code of a function that only kernels call, kept as it was written."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


def _callers_first(library: Any) -> list[Any]:
    """Return the libraries that one needs, each before all those that it needs in turn."""
    found: dict[Any, None] = {}

    def visit(caller: Any) -> None:
        for called in caller._linking_libraries:
            if called not in found:
                if isinstance(called, _HelperLibrary):  # Any other holds all that it needs.
                    visit(called)
                found[called] = None

    visit(library)
    return list(reversed(found))


class _KernelLibrary(_HelperLibrary):
    """The code of a kernel, and of all that it calls."""

    def finalize(self) -> None:
        self._linking_libraries = _callers_first(self)
        JITCodeLibrary.finalize(self)

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class HelperCompiler(CompilerBase):
    library_type: type[JITCodeLibrary] = _HelperLibrary

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.targetctx = copy.copy(state.targetctx)
        state.targetctx.get_arg_packer = WholeTuples(state.targetctx.data_model_manager).packer
        state.library = self.library_type(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.passes = [
            (LeanLowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class KernelCompiler(HelperCompiler):
    library_type = _KernelLibrary
