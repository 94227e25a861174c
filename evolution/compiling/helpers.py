"""Telling numba of the functions that kernels call.

numba's `register_jitable` would compile a helper again for each set of options that its callers
have. Here it is compiled once for each set of argument types.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import typeof
from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from evolution.compiling.pipeline import HelperCompiler

# Each has its kind, what kernels call, and its definition.
Declarations = list[tuple[str, object, Callable[..., Any]]]

OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...], is_inlined: bool) -> Any:
    options = OPTIONS | {"forceinline": is_inlined, "no_cpython_wrapper": True}
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, options)
    flags.no_compile = True
    return compiler.compile_extra(
        cpu_target.typing_context,
        cpu_target.target_context,
        function,
        arguments,
        return_type=None,
        flags=flags,
        locals={},
        pipeline_class=HelperCompiler,
    )


def _register_helper(called: object, function: Callable[..., Any], is_inlined: bool) -> None:
    """Make a kernel's calls of `called` run `function`."""

    class Typing(AbstractTemplate):
        key = called

        def generic(self, positional: tuple[Any, ...], named: dict[str, Any]) -> Any:
            parameters = inspect.signature(function)
            bound = parameters.bind(*positional, **named)
            bound.apply_defaults()
            arguments = tuple(
                types.unliteral(each) if isinstance(each, types.Type) else typeof(each)
                for each in bound.arguments.values()
            )
            return _compiled(function, arguments, is_inlined).signature.replace(pysig=parameters)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compiled = _compiled(function, signature.args, is_inlined)
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, arguments)

    infer_global(called, types.Function(Typing))
    lower_builtin(called, types.VarArg(types.Any))(lower)


def register(declared: Declarations) -> None:
    """Take helpers and intrinsics out of a list, and let kernels call them."""
    while declared:
        kind, called, definition = declared.pop()
        if kind == "intrinsic":
            defined = intrinsic(definition)
            cpu_target.typing_context.refresh()
            infer_global(called, cpu_target.typing_context.resolve_value_type(defined))
        else:
            _register_helper(called, definition, is_inlined=kind == "inlined")
