"""The hooks: one for each step. Each returns the models that a plugin offers for that step.

A pipeline picks a model by name. The host then calls the model's function with its settings and the
step's records, as each hook describes; the function returns new records and changes nothing.
"""

from collections.abc import Iterable

import pluggy

from turbodesign.base.model import AnalysisModel, ExportModel, LossModel, MeanlineModel, Model

hookspec = pluggy.HookspecMarker("turbodesign")
hookimpl = pluggy.HookimplMarker("turbodesign")


@hookspec
def turbodesign_thermo() -> Iterable[Model]:
    """Fluids, chosen by `fluid`: `function(settings) -> Fluid`."""
    return ()


@hookspec
def turbodesign_meanline() -> Iterable[MeanlineModel]:
    """Flow on the mean line, chosen by `meanline`: `function(settings, duty, previous) -> Flow`.

    `previous` is None at first. If the flow is `coupled`, the function is called again with the `Machine`
    of its last pass until the two agree; take each row's `loss.coefficient` from it.

    In place of a `Flow` it may return `Hardware`, an existing machine whose flow the host then finds, or a
    `DesignSpace`, which the host searches for its best machine. If its model `needs_manufacturing`, those
    limits are a fourth argument.
    """
    return ()


@hookspec
def turbodesign_geometry() -> Iterable[Model]:
    """Rows' dimensions, chosen by `geometry`: `function(settings, flow) -> tuple[RowGeometry, ...]`.

    Where a passage then designs a row's blade, the host calls `settings.review_ignored_shape(name)`, if there
    is such a method, so that it can warn of the settings that are set aside.
    """
    return ()


@hookspec
def turbodesign_losses() -> Iterable[LossModel]:
    """Losses of one row, chosen by `losses`: `function(settings, row, fluid) -> Loss`.

    The parts of the `Loss` are in the definition that the model declares; the host converts them.
    """
    return ()


@hookspec
def turbodesign_deviation() -> Iterable[Model]:
    """Exit flow angle of an unchoked row, chosen by `deviation`.

    `function(settings, row, critical_mach) -> float` gives the relative angle in radians, signed like the
    metal's. The row chokes when its exit Mach number reaches `critical_mach`.
    """
    return ()


@hookspec
def turbodesign_span() -> Iterable[Model]:
    """Laws for the flow from hub to tip of axial rows, chosen by `span`.

    `function(settings, mean, radius) -> float` gives the absolute tangential velocity at `radius` behind a
    stator whose exit `Station` on the mean line is `mean`. The host solves radial equilibrium from it:
    the simple one, or the full one if the settings have a field `equilibrium` that is "throughflow".
    """
    return ()


@hookspec
def turbodesign_sections() -> Iterable[Model]:
    """Families of blade sections, chosen by `sections`: `function(settings, cascade) -> Profile`.

    A `Cascade` is a row at one span. The host checks and measures the profiles, and stacks them.
    """
    return ()


@hookspec
def turbodesign_passage() -> Iterable[Model]:
    """Flow along a rotor passage, chosen by `passage`: `function(settings, duty, machine, blade)`.

    It returns a `Passage`. `blade(name)` builds the named row's blade as `sections` would; it and `machine`
    are None without a `meanline`. If the `Passage` holds a blade, that takes its row's place,
    and a coupled machine is designed again with that blade's losses until the two agree.
    """
    return ()


@hookspec
def turbodesign_parasitic() -> Iterable[Model]:
    """Losses between the blades and the shaft, listed under `parasitic`: `function(settings, machine)`.

    It returns watts by name. They run in the order of the list, and each finds the earlier ones in
    `machine.parasitic`.
    """
    return ()


@hookspec
def turbodesign_analysis() -> Iterable[AnalysisModel]:
    """Questions put to a finished design, each switched on by a top-level key of its name.

    `function(settings, result)` returns a mapping of names to numbers, or `Findings`. They run in the order
    in which they are offered, the built-in ones first, and each sees the earlier ones in `result.analyses`.
    """
    return ()


@hookspec
def turbodesign_export() -> Iterable[ExportModel]:
    """Files, listed under `export`: `function(settings, result, folder) -> None`.

    `folder` is a scratch folder. Its files move to the output folder once every exporter has succeeded.
    """
    return ()
