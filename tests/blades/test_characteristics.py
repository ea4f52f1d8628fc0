from math import atan, sqrt

import numpy as np
import pytest

import turbodesign
from turbodesign.blades.nozzle import Expansion, characteristics, expansion
from turbodesign.geometry.cascade import throat_to_exit_area
from turbodesign.geometry.proportions import nozzle_length
from validation.blades import ideal_nozzle


@pytest.mark.parametrize("gamma", [1.05, 1.4])
@pytest.mark.parametrize("mach", [1.2, 2.2, 3.0])
def test_the_wall_reaches_the_perfect_gas_area_ratio_with_uniform_flow(gamma, mach):
    gas, ratio = ideal_nozzle(gamma, mach)
    k, cotangent = sqrt((gamma + 1) / (gamma - 1)), sqrt(mach**2 - 1)
    assert gas.turning[-1] == pytest.approx(k * atan(cotangent / k) - atan(cotangent), rel=1e-4)
    net = characteristics(gas, ratio)
    wall = net.wall(0.7)  # traced from the flow's direction alone, so continuity is a check on it
    assert wall[-1].imag == pytest.approx(ratio, rel=5e-3)
    assert abs(np.angle(wall[-1] - wall[-2])) < 0.03  # half the last wave's turn
    # One straight Mach line of the exit flow joins the end of the kernel to the lip.
    assert np.angle(0.7 * wall[-1] - net.points[-1][-1]) == pytest.approx(np.arcsin(1 / mach), rel=1e-3)
    assert net.wall(0.9)[-1].real < nozzle_length(2 * ratio, ratio) < net.wall(0.5)[-1].real


def test_the_wall_reaches_the_area_ratio_of_dense_toluene(root):
    machine = turbodesign.run(root / "pipelines/orc_cantilever.yaml").machine
    outlet = machine.rows[0].outlet
    ratio = 1 / throat_to_exit_area(machine.fluid, outlet)
    gas = expansion(machine.fluid, outlet.total_enthalpy, outlet.state)
    assert ratio > 2.5
    assert characteristics(gas, ratio).wall(0.7)[-1].imag == pytest.approx(ratio, rel=5e-3)


def test_an_expansion_whose_turning_stalls_is_not_given_to_the_characteristics():
    mach, areas = np.array([1, 1.001, 1.2, 1.5]), np.array([1, 1.0001, 1.03, 1.18])
    assert Expansion(turning=np.array([0, 1e-5, 0.06, 0.2]), mach=mach, area_ratio=areas).is_regular
    assert not Expansion(turning=np.array([0, 0, 0.06, 0.2]), mach=mach, area_ratio=areas).is_regular
