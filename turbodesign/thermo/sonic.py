"""The sonic state of an isentropic stream."""

from turbodesign.base.errors import FluidError
from turbodesign.numerics.roots import Search
from turbodesign.thermo.fluid import Fluid, State


def sonic_state(fluid: Fluid, total_enthalpy: float, near: State) -> State:
    """The state of greatest mass flux on the isentrope of `near`, at this total enthalpy.

    The velocity there is the speed of sound, except on a saturation line, where the equilibrium speed of
    sound jumps past it: so take the velocity from the enthalpy.
    """
    state, scale = near, near.sound_speed**2
    top = max(total_enthalpy, near.enthalpy)  # so that no drop is negative
    # The search keeps its own drop: on a saturation line, a flash is too coarse to close a bracket.
    search = Search((top - near.enthalpy) / scale, (near.isentropic_exponent + 1) / 2, 0.0, resolution=1e-9)
    while True:
        miss = search.x - (top - total_enthalpy + state.sound_speed**2 / 2) / scale
        if abs(miss) < 1e-9 * search.x:
            return state
        if not search.advance(miss):
            if search.high - search.low < 1e-8 * search.x:
                return state
            raise FluidError(f"no sonic state was found on this isentrope of {fluid.name}")
        state = fluid.at_hs(top - search.x * scale, near.entropy, state)
