import pytest
from pytest import approx

import turbodesign
from turbodesign import Fluid, FluidError
from turbodesign.thermo.ideal_gas import IdealGas
from turbodesign.thermo.sonic import sonic_state

AIR = IdealGas(1.4, 287.05)


class OnlyPressureAndTemperature(Fluid):
    def at_pt(self, pressure, temperature):
        return AIR.at_pt(pressure, temperature)


@pytest.mark.parametrize("fluid", [AIR, OnlyPressureAndTemperature()])
def test_the_isentropic_relations_hold(fluid):
    inlet = fluid.at_pt(50e5, 1500)
    state = fluid.at_ps(1e5, inlet.entropy)
    assert state.temperature == approx(1500 / 50 ** (2 / 7))
    assert fluid.at_hs(state.enthalpy, state.entropy).pressure == approx(1e5)
    assert fluid.at_ph(1e5, state.enthalpy).entropy == approx(inlet.entropy)
    assert sonic_state(fluid, inlet.enthalpy, inlet).pressure / 50e5 == approx(0.528282, rel=1e-6)
    assert fluid.gas_constant == approx(287.05)


@pytest.mark.parametrize("fluid", [AIR, OnlyPressureAndTemperature()])
def test_there_is_no_state_below_absolute_zero(fluid):
    with pytest.raises(FluidError):
        fluid.at_hs(-1.0, 0.0)


def test_a_volumetric_ratio_or_pressure_ratio_sets_the_outlet(stage):
    base = {"conditions__outlet_static_pressure": None}
    by_volume = turbodesign.run(stage(**base, conditions__volumetric_flow_ratio=2))
    assert by_volume.duty.outlet_pressure == approx(1e5 / 2**1.4)
    assert turbodesign.run(stage(**base, conditions__pressure_ratio=2.5)).duty.outlet_pressure == approx(4e4)


@pytest.mark.parametrize("temperature", [30, 250, 300, 600, 2000, 9000])
def test_the_sonic_state_is_found_from_any_state_of_its_isentrope(temperature):
    total = AIR.at_pt(1e5, 300)
    near = AIR.at_pt(1e5 * (temperature / 300) ** 3.5, temperature)
    assert sonic_state(AIR, total.enthalpy, near).temperature == approx(250)
