import numpy as np
import pytest
from pytest import approx

from bimnsr.analysis.wind import wind_loads
from bimnsr.nsr10.wind import exposure_coefficient, flexible_gust_factor
from tests.buildings import settings

FLOORS = [(4500.0, 0.0, 0.0, 20_000.0, 10_000.0), (9000.0, 0.0, 0.0, 20_000.0, 10_000.0)]


@pytest.mark.parametrize(
    ("height", "printed"), [(4.5, (0.57, 0.85, 1.03)), (18, (0.85, 1.13, 1.31)), (30.5, (0.99, 1.26, 1.43))]
)
def test_exposure_coefficients_of_table_b653(height, printed):
    assert [exposure_coefficient(height * 1e3, exposure) for exposure in "BCD"] == approx(printed, abs=0.01)


def test_minimum_acts_without_a_region():
    wind = wind_loads(settings(), FLOORS, 0.0)
    # 0.40 kPa on 4.5 m and on 2.25 + 1 m of façade, 10 m and 20 m broad.
    assert wind.strength / 1e3 == approx(np.array([[[18, 0, 0], [13, 0, 0]], [[0, 36, 0], [0, 26, 0]]]))
    assert [finding.id for finding in wind.findings] == ["wind.minimum_only"]


def test_wind_can_be_switched_off():
    assert wind_loads(settings(wind={"apply": False}), FLOORS, 0.0) is None


def test_storey_forces_by_hand():
    wind = wind_loads(settings(wind={"region": 5}), FLOORS, 0.0)
    # Exposure C: Kz = 0.8461, 0.9790 and 1.0010 at 4.5, 9 and 10 m. L/B is 2 along X and 0.5 along Y.
    q1, q2, qp = (0.613 * kz * 0.85 * 46**2 * 0.87 for kz in (0.8461, 0.9790, 1.0010))
    along_x = [0.85 * (0.8 * q1 + 0.3 * q2) * 45, 0.85 * 1.1 * q2 * 22.5 + 2.5 * qp * 10]
    along_y = [0.85 * (0.8 * q1 + 0.5 * q2) * 90, 0.85 * 1.3 * q2 * 45 + 2.5 * qp * 20]
    assert wind.strength[0, :, 0] == approx(along_x, rel=2e-4)
    assert wind.strength[1, :, 1] == approx(along_y, rel=2e-4)
    assert wind.service[1, :, 1] == approx(np.array(along_y) * (36 / 46) ** 2, rel=2e-4)
    twist = max(0.75 * along_y[0] * 3000, 0.563 * (along_x[0] * 1500 + along_y[0] * 3000))
    assert (wind.strength[:, 0, 2].min(), wind.strength[:, 0, 2].max()) == approx((-twist, twist), rel=2e-4)


def test_minimum_governs_a_light_wind():
    wind = wind_loads(settings(wind={"region": 1, "exposure": "B"}), FLOORS, 0.0)
    assert wind.strength[:, 0, 0].max() == approx(18e3)
    assert wind.storeys[0].force == approx((18e3, 36e3))


def test_flexible_gust_factor_by_hand():
    # 182.9 m tall and 30.5 m square, exposure B, 40.2 m/s, 0.2 Hz, 1 % damping:
    # Iz = 0.201, Q² = 0.616, R² = 0.813 and gR = 3.787.
    by_hand = 0.925 * (1 + 1.7 * 0.201 * (3.4**2 * 0.616 + 3.787**2 * 0.813) ** 0.5) / (1 + 1.7 * 3.4 * 0.201)
    assert flexible_gust_factor(182_900, 30_500, 30_500, 5.0, 0.01, 40.2, "B") == approx(by_hand, rel=3e-3)


def test_flexible_block_takes_more_and_is_told():
    rigid, flexible = (wind_loads(settings(wind={"region": 5}), FLOORS, 0.0, period) for period in (1.0, 1.5))
    assert flexible.strength[0, 0, 0] > rigid.strength[0, 0, 0]
    assert [finding.id for finding in flexible.findings] == ["wind.analytical", "wind.flexible"]
