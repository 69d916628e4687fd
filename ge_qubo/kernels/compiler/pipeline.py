"""numba's compiler, less the work that kernels do not need. It takes half the time or less.

numba optimises each function in full and makes machine code of it, and does so again in each of
its callers. Here a *helper*, which only kernels call, is merely tidied. It is optimised where it
is inlined, in a kernel. The rest of this file spares the compiler code that it would throw away.

This is all numba's private API. `internals.py` imports it, and falls back on numba's own compiler.
"""

import copy
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from types import BuiltinFunctionType, FunctionType, SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import cgutils, codegen, compiler, ir, lowering, pythonapi, typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.core.utils import OPERATORS_TO_BUILTINS
from numba.extending import intrinsic, lower_builtin, models, register_model

# For what kernels do without: `with`, closures, array expressions, `literally`, and freeing memory.
_NEEDLESS_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "NopythonRewrites",
    "IRLegalization",
    "AnnotateTypes",
    "DumpParforDiagnostics",
}


class Pipeline(compiler.CompilerBase):
    """Compiles a kernel, or a helper if the flag `no_compile` is set."""

    def define_pipelines(self) -> list[Any]:
        state = self.state
        library = _HelperLibrary if state.flags.no_compile else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.typingctx = state.targetctx.typing_context = _with_short_cuts(state.typingctx)
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        manager.passes = [
            (_LoweringPass if step is typed_passes.NativeLowering else step, description)
            for step, description in manager.passes
            if step.__name__ not in _NEEDLESS_PASSES
        ]
        manager.finalize()
        return [manager]


def define_helper(function: Any, choose: Callable[..., Any], options: dict[str, Any]) -> None:
    """As numba's `overload`: `choose` takes the arguments' types, and gives the code or None."""

    @cache
    def compiled(*arguments: Any) -> Any:
        if (code := choose(*arguments)) is None:
            return None
        flags = compiler.Flags(), {**options, "nopython": True, "no_cpython_wrapper": True}
        flags = cpu_target.options.parse_as_flags(*flags)
        flags.no_compile = True
        contexts = cpu_target.typing_context, cpu_target.target_context
        return Pipeline(*contexts, None, arguments, None, flags, {}).compile_extra(code)

    class Template(templates.AbstractTemplate):
        key = staticmethod(function)

        def get_impl_key(self, signature: Any) -> Any:
            return compiled  # since a function may have several definitions

        def generic(self, arguments: Any, keywords: Any) -> Any:
            helper = None if keywords else compiled(*arguments)
            return helper and helper.signature

    templates.infer_global(function, types.Function(Template))

    @lower_builtin(compiled, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        helper = compiled(*signature.args)
        context.add_linking_libs([helper.library])
        return context.call_internal(builder, helper.fndesc, signature, arguments)


def _with_short_cuts(context: Any) -> Any:
    """A typing context with short cuts to the types of functions, and of such as int64 + int64."""

    def value_type(value: Any) -> Any:
        if value is min or value is max:
            return _extreme_type(context, value)
        is_function = isinstance(value, FunctionType | BuiltinFunctionType)
        known = context._get_global_type(value) if is_function else None
        return context.resolve_value_type(value) if known is None else known

    def call_type(function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, types.Function) and function.typing_key in OPERATORS_TO_BUILTINS:
            return _operation_type(context, function, *arguments)
        return context.resolve_function_type(function, arguments, keywords)

    quick = copy.copy(context)
    quick.resolve_value_type, quick.resolve_function_type = value_type, call_type
    return quick


@cache
def _extreme_type(context: Any, function: Any) -> Any:
    """`min` or `max` of numbers, in place. numba would compile a function for each set of types."""
    from numba.cpython.builtins import max_vararg, min_vararg

    define = (min_vararg if function is min else max_vararg)._defn
    extreme = intrinsic(lambda typing, *numbers: define(typing, types.StarArgTuple(numbers)))
    context.refresh()
    return context.resolve_value_type(extreme)


@cache
def _operation_type(context: Any, operator: Any, *operands: Any) -> Any:
    return context.resolve_function_type(operator, operands, {})


class _WholeTuple(models.TupleModel):
    """Passed as one value. numba would pass a `Walker` as some ninety, at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@register_model(types.NamedTuple)
def _tuple_model(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("ge_qubo.kernels.")
    return (_WholeTuple if is_ours else models.TupleModel)(manager, kind)


class _Unpacker(pythonapi.PythonAPI):
    """Unpacks a kernel's arguments. An array needs no checks, as its type has chosen the kernel."""

    def to_native_value(self, kind: Any, argument: Any) -> Any:
        if not isinstance(kind, types.Array):
            return super().to_native_value(kind, argument)
        place = cgutils.alloca_once(self.builder, self.context.get_value_type(kind))
        self.numba_array_adaptor(argument, self.builder.bitcast(place, self.voidptr))
        return pythonapi.NativeValue(self.builder.load(place))


class _Lower(lowering.Lower):
    """Writes LLVM's code without copying arguments and arrays to the stack."""

    def init(self) -> None:
        super().init()
        self.context.get_python_api = partial(_Unpacker, self.context)
        assignments = [each for b in self.blocks.values() for each in b.find_insts(ir.Assign)]
        counts = Counter(each.target.name for each in assignments)
        arguments = (each.target.name for each in assignments if isinstance(each.value, ir.Arg))
        self._singly_assigned_vars |= {name for name in arguments if counts[name] == 1}

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, call: Any) -> Any:
        from numba.np.arrayobj import load_item

        if (pointer := self._element(array, index)) is None:
            return super().lower_getitem(result, expression, array, index, call)
        kind = self.typeof(array.name)
        item = load_item(self.context, self.builder, kind, pointer)
        return self.context.cast(self.builder, item, kind.dtype, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, call: Any) -> Any:
        from numba.np.arrayobj import store_item

        if (pointer := self._element(array, index)) is None:
            return super().lower_setitem(array, index, value, call)
        kind = self.typeof(array.name)
        item = self._cast_var(value, kind.dtype)
        return store_item(self.context, self.builder, kind, item, pointer)

    def _element(self, array: Any, index: Any) -> Any:
        """The address of `array[index]`, or None unless that is one element of an array."""
        from numba.np.arrayobj import basic_indexing

        context, builder = self.context, self.builder
        kind, index_type = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(index_type, types.BaseTuple)
        axes = tuple(index_type) if is_tuple else (index_type,)
        if not isinstance(kind, types.Array) or len(axes) != kind.ndim:
            return None
        if not all(isinstance(axis, types.Integer) for axis in axes):
            return None
        value, at = self.loadvar(array.name), self.loadvar(index.name)
        position = context.data_model_manager[kind].get_field_position
        names = "data", "shape", "strides"
        fields = SimpleNamespace(**{n: builder.extract_value(value, position(n)) for n in names})
        indices = cgutils.unpack_tuple(builder, at) if is_tuple else [at]
        checked = context.enable_boundscheck
        return basic_indexing(context, builder, kind, fields, axes, indices, checked)[0]


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(typed_passes.NativeLowering):
    _name = "ge_qubo_lowering"
    lowering_class = _Lower


class _Library(codegen.JITCodeLibrary):
    def add_linking_library(self, library: Any) -> None:
        if library.name != "nrt":  # numba's runtime, which only allocating needs
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _tidy(self) -> None:
        """Inline the helpers, and keep variables in registers."""
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, self._codegen._pass_builder())


class _HelperLibrary(_Library):
    def _optimize_final_module(self) -> None:
        self._tidy()

    def _finalize_final_module(self) -> None:
        self._finalized = True  # with no machine code


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        self._tidy()
        for function in self._final_module.functions:
            if function.name.startswith("_ZN7cpython") or function.is_declaration:
                continue
            if function.linkage == llvm.Linkage.external:
                # The kernel itself. Without this first round, some run 3% slower.
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)
