"""A model is a name, an attrs class of its settings, and its function."""

import errno
import inspect
from collections.abc import Callable, Iterable, Mapping
from math import isfinite
from numbers import Real
from typing import Any, Literal, NewType, get_args

from attrs import field, frozen

from turbodesign.base.errors import DesignError, PluginError, TurbodesignError, suggest
from turbodesign.base.settings import NoSettings

MachineKind = Literal["turbine", "compressor", "either"]
LossDefinition = Literal["enthalpy", "kinetic_energy", "pressure", "inlet_pressure", "entropy"]
_OF_THE_COMPUTER = errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.EPIPE, errno.ENOMEM  # and no plugin's fault


@frozen(kw_only=True)
class Model:
    """What a hook offers. `function` takes an instance of `settings`, then the step's records.

    A model for one kind of `machine` is refused in a pipeline for the other. A model of single rows that is
    `axial_only` is refused for a radial-axial rotor.
    """

    name: str
    function: Callable[..., Any]
    settings: type = NoSettings
    machine: MachineKind = "either"
    axial_only: bool = False

    @property
    def summary(self) -> str:
        """The first paragraph of the function's docstring."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())


@frozen(kw_only=True)
class MeanlineModel(Model):
    """A meanline model, with what it expects of the rest of the pipeline.

    `defaults` gives the value of other top-level keys where the file leaves them out, and fills in under the
    same model where it does not; `defaults_for` gives more, from the settings as they are written. `refuses`
    maps a top-level key that makes no sense with this model to the reason. One that `finds_mass_flow` returns
    `Hardware`, so its pipelines have no `mass_flow` and need no `geometry`. One that `needs_manufacturing` is
    given the limits under the pipeline's `manufacturing` as a last argument.
    """

    machine: MachineKind = "turbine"
    finds_mass_flow: bool = False
    needs_manufacturing: bool = False
    defaults: Mapping[str, Any] = field(factory=dict)
    defaults_for: Callable[[Any], Mapping[str, Any]] | None = None
    refuses: Mapping[str, str] = field(factory=dict)


@frozen(kw_only=True)
class LossModel(Model):
    """A loss model, with the `definition` of its coefficient and, in words, its range of `validity`.

    A compressor's may have a `blockage(settings, row)`: the share of the exit annulus that the endwall layers
    displace, or for a row of None, of the machine's inlet. It must not depend on the exit's flow angle.
    """

    definition: LossDefinition
    validity: str = ""
    blockage: Callable[[Any, Any], float] | None = None

    def __attrs_post_init__(self) -> None:
        if self.definition not in (known := get_args(LossDefinition)):
            raise ValueError(
                f"unknown definition '{self.definition}'; {suggest(str(self.definition), known)}"
            )


@frozen(kw_only=True)
class ExportModel(Model):
    """An exporter. With `needs_blades`, the host builds `result.blades` first.

    `check(settings, result)` raises if the export cannot work, before any file is written. One that
    `describes` the run comes after the others, so that it sees their warnings, and goes without blades where
    they cannot be built.
    """

    needs_blades: bool = False
    describes: bool = False
    check: Callable[..., None] | None = None


@frozen(kw_only=True)
class AnalysisModel(Model):
    """A question put to a finished design. The top-level key of its name switches it on.

    With `needs_blades`, the host builds `result.blades` first. Without `needs_machine`, it also runs in a
    pipeline that has no `meanline`. A `slow` one is left out of `turbodesign check`. `units` gives the SI
    unit of its values by their last name. `changes(a, b)` picks what `turbodesign compare` shows of two
    runs' values, as (dotted name, a's, b's); left out, the first that differ are shown.

    One that `reshapes` may hand back changed blades, and runs before those that do not. That is true, or a
    function of the settings that says so.
    """

    needs_blades: bool = False
    needs_machine: bool = True
    slow: bool = False
    units: Mapping[str, str] = field(factory=dict)
    changes: Callable[[Any, Any], Iterable[tuple[str, Any, Any]]] | None = None
    reshapes: bool | Callable[[Any], bool] = False

    def __attrs_post_init__(self) -> None:
        if self.reshapes and not self.needs_blades:
            raise ValueError(f"the analysis '{self.name}' reshapes blades, so it must have `needs_blades`")


@frozen(kw_only=True)
class Choice:
    """A model with the settings that a pipeline gave it. Call it with the step's records."""

    model: Model
    settings: Any
    key: str = ""
    plugin: str | None = None  # None for a built-in, whose crash is our bug and not the user's
    replaces_builtin: bool = False

    def __call__(self, *records: Any) -> Any:
        return self.guarded(self.model.function, *records)

    def guarded(self, function: Callable[..., Any], *records: Any) -> Any:
        """Call one of the model's functions, so that a failure names the key and the plugin."""
        try:
            return function(self.settings, *records)
        except TurbodesignError as error:
            error.key = error.key or self.key
            raise
        except Exception as error:
            if self.plugin is None and isinstance(error, OverflowError):
                message = (
                    f"the numbers in '{self.model.name}' overflow, far outside its range; check the units"
                )
                raise DesignError(message, self.key) from error
            if self.plugin is None or (isinstance(error, OSError) and error.errno in _OF_THE_COMPUTER):
                raise
            raise self.fault(f"raised {describe_exception(error)}") from error

    def guard(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """A function that the model returned, made to fail as the model itself would."""
        if self.plugin is None:
            return function
        return lambda *records: self.guarded(lambda _: function(*records))

    def expect(self, kind: type | tuple[type, ...], *records: Any) -> Any:
        """Call the model, and refuse anything but a `kind` in return."""
        value = self(*records)
        if not isinstance(value, kind):
            kinds = kind if isinstance(kind, tuple) else (kind,)
            wanted = " or ".join(k.__name__ for k in kinds if k is not Real)
            raise self.fault(f"returned {type(value).__name__}, not {wanted}")
        return value

    def number(self, *records: Any) -> float:
        """Call the model, and refuse anything but a finite number in return."""
        value = float(self.expect((float, Real), *records))
        if not isfinite(value):
            raise self.fault(f"returned {value}")
        return value

    def fault(self, what: str) -> PluginError:
        """The error for a model that did `what`, which it should not have."""
        origin = f" of plugin '{self.plugin}'" if self.plugin else ""
        return PluginError(f"model '{self.model.name}'{origin} {what}", self.key)


# The type of an analysis's setting that is written as the pipeline's `fluid` is.
FluidChoice = NewType("FluidChoice", Choice)


def describe_exception(error: BaseException) -> str:
    """An exception and where it was raised, on one line: enough to mend a plugin without a traceback."""
    frame = error.__traceback__
    while frame and frame.tb_next:
        frame = frame.tb_next
    where = f" ({frame.tb_frame.f_code.co_filename}:{frame.tb_lineno})" if frame else ""
    return f"{type(error).__name__}: {error}{where}"
