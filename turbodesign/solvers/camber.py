"""The angle at which the flow leaves a compressor's row, and the camber that gives a designed angle."""

from math import degrees, radians

from attrs import define, field

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.base.settings import NoSettings
from turbodesign.geometry.compressor import recambered, with_throat
from turbodesign.machine import Row, RowGeometry
from turbodesign.meanline.compressor_deviation import AXIAL_VELOCITY_RATIOS, carter_deviation, deviated
from turbodesign.meanline.compressor_rules import Arc, Triangles, handedness
from turbodesign.numerics.roots import Search, find_root
from turbodesign.solvers.row import RowEquations
from turbodesign.solvers.row_records import Memory, Models
from turbodesign.thermo.fluid import Fluid

_REACH = radians(15)  # how far a deviation model may differ from the geometry model's own


def lieblein(settings: NoSettings, row: Row, critical_mach: float) -> float:
    """Lieblein's deviation for compressors, with terms for incidence, Mach number and axial velocity ratio.

    Of the exit flow, only the relative speed is used.
    """
    g, (low, high) = row.geometry, AXIAL_VELOCITY_RATIOS
    hand = handedness(g.inlet_angle, g.exit_angle)
    flow = deviated(Arc.of(g), Triangles.of(row.inlet, row.outlet, hand))
    if not low <= (ratio := flow.axial_velocity_ratio) <= high:
        warn(
            "deviation_model_range",
            f"The meridional velocity changes by a factor of {ratio:.2f} through {row.name}. The lieblein "
            f"deviation follows it only from {low} to {high}, so the exit angle is rough.",
            row.name,
        )
    return hand * radians(flow.exit_angle)


def carter(settings: NoSettings, row: Row, critical_mach: float) -> float:
    """Carter's rule for compressor rows with a circular-arc mean line. It does not change with incidence."""
    g = row.geometry
    hand = handedness(g.inlet_angle, g.exit_angle)
    metal, camber = hand * degrees(g.exit_angle), hand * degrees(g.inlet_angle - g.exit_angle)
    deviation = carter_deviation(metal_angle=metal, camber=camber, solidity=g.chord / g.pitch)
    return hand * radians(max(-89.0, min(metal + deviation, 89.0)))


@define
class CamberSetter:
    """Sets one compressor row's blades on each pass of a design."""

    fluid: Fluid
    models: Models
    _memory: Memory = field(factory=Memory)

    def set(self, row: Row, tolerance: float) -> RowGeometry:
        """The row's hardware, changed so that its analysis returns this flow within `tolerance`."""
        given = row.geometry

        def at(angle: float) -> tuple[float, RowGeometry]:
            g = (
                given
                if angle == given.exit_angle
                else with_throat(recambered(given, given.inlet_angle, angle))
            )
            turned = Row(geometry=g, inlet=row.inlet, outlet=row.outlet)
            return self.models.exit_angle(turned, 1.0) - row.outlet.beta, g

        search = Search(given.exit_angle, 0.7, given.exit_angle - _REACH, given.exit_angle + _REACH)
        root = find_root(at, search, tolerance / 10)
        if not root.found:
            raise root.failure or DesignError(
                f"no camber of {row.name} gives its designed exit angle with this model; `lieblein` suits "
                "compressors",
                "deviation",
            )
        if tolerance < 1e-4:  # early passes have the wrong losses, and so the wrong annulus
            self._refuse_choking(row, root.value)
        return root.value

    def _refuse_choking(self, row: Row, g: RowGeometry) -> None:
        choke = RowEquations(
            g, row.inlet, self.fluid, self.models, self._memory, 0, 1e-5, bypass=False
        ).choke()
        if not choke.failure and (share := choke.capacity / row.inlet.mass_flow) < 1.001:
            raise DesignError(
                f"{row.name} chokes at {share:.1%} of the mass flow. Raise its incidence, thin its blades, "
                "or lower the meridional velocity.",
                f"geometry.{row.kind}",
            )
