"""The flow that has a swirl law behind each stator, and the mean line's mass flow, work and losses."""

import numpy as np

from turbodesign.base.errors import DesignError, first_sentence
from turbodesign.blades.span import Law
from turbodesign.machine import Machine
from turbodesign.solvers.throughflow.equations import Carried, Equations
from turbodesign.solvers.throughflow.field import Field
from turbodesign.solvers.throughflow.flow import AxisymmetricFlow, row_speeds
from turbodesign.solvers.throughflow.gas import Gas
from turbodesign.solvers.throughflow.grid import USUAL_TUBES, grid_of
from turbodesign.solvers.throughflow.laws import Prescribed
from turbodesign.solvers.throughflow.settle import settle
from turbodesign.solvers.throughflow.start import first_guess, mean_stations


def designed_flow(mean: Machine, law: Law, tubes: int = USUAL_TUBES) -> AxisymmetricFlow:
    """Work and loss are uniform along the span, since no blade should be bent to meet the walls' layers."""
    grid = grid_of(mean, tubes)
    means = mean_stations(mean, grid)
    unknowns, first = first_guess(mean.fluid, grid, means)
    joined = np.array([[place.joined] for place in grid.places]) * (grid.z > grid.z[0])
    own = np.array(
        [[[s.total_enthalpy], [s.state.entropy], [s.radius * s.tangential_velocity]] for s in means]
    )
    enthalpy, entropy, moment = (own - joined[..., None] * np.roll(own, 1, axis=0)).swapaxes(0, 1)
    carried = Carried(np.eye(tubes) * joined[..., None], enthalpy, entropy, moment, 0.0)
    rotors = np.array([[row.kind == "rotor"] for row in mean.rows])

    def renew(field: Field, gas: Gas) -> Equations:
        radii = field.radius[grid.exits].tolist()
        moments = [
            [moment[k, 0] if row.kind == "rotor" else r * law(row.outlet, r) for r in along]
            for row, k, along in zip(mean.rows, grid.exits, radii, strict=True)
        ]
        return Equations(
            unknowns=unknowns,
            gas=gas,
            carried=carried,
            rows=Prescribed(rotors, np.array(moments), entropy[grid.exits], unknowns.energy**0.5),
            blockage=np.array([[s.blockage] for s in means]),
            speed=row_speeds(mean),
            mass_flow=mean.mass_flow,
        )

    try:
        found = settle(mean.fluid, unknowns, first, renew)
    except DesignError as error:
        cause = first_sentence(error.message)
        raise DesignError(
            f"no flow with this swirl follows the annulus: {cause}. Flare the walls less, lower the "
            "meridional velocity, or choose another law or the `simple` equilibrium.",
            "span",
        ) from error
    return AxisymmetricFlow(mean, grid, found.field, found.equations.gas)
