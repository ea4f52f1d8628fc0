import pytest

import turbodesign
from turbodesign.host.config.document import load
from validation.fuzzing.trial import fuzz


def test_a_mutated_pipeline_gives_a_result_or_a_clear_error():
    tally = fuzz(50, 0)
    assert tally.keys() == {"result", "refused"}


def test_an_overflow_far_outside_a_models_range_is_a_clear_error(root):
    changes = {
        "conditions.inlet_total_temperature": 0.999999,
        "meanline.shaft_speed": "31817.8 rpm",
        "export": [],
    }
    with pytest.raises(turbodesign.DesignError):
        turbodesign.run(load(root / "pipelines" / "nasa_rotor_37.yaml").with_values(changes).data)
