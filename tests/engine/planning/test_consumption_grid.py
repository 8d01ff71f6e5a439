import numpy as np
import pytest

from annuitas.engine.mortality.lives import Life, Lives
from annuitas.engine.mortality.models import TablePart, Tabular, gompertz
from annuitas.engine.mortality.tables import Rates
from annuitas.engine.planning.consumption import Spender, best_plan, equivalent_wealth, grid_for

TABLE = Tabular((TablePart(Rates(60, 0.006 * 1.1 ** np.arange(45))),))


@pytest.mark.parametrize("mortality", [gompertz(88.0, 10.0), TABLE])
@pytest.mark.parametrize("risk_aversion", [0.1, 1.0, 30.0])
@pytest.mark.parametrize("discount_rate", [-0.01, 0.06])
def test_halving_the_cells_changes_nothing_that_matters(mortality, risk_aversion, discount_rate):
    spender = Spender(Lives((Life(65.4, mortality),), 2026), 0.03, discount_rate, risk_aversion)
    grids = [grid_for(spender, cells) for cells in (12, 24)]
    coarse, fine = (best_plan(grid, 100.0, 5.0) for grid in grids)
    assert coarse.consumption == pytest.approx(fine.consumption, rel=1e-4)
    assert coarse.wealth == pytest.approx(fine.wealth, abs=0.001)
    assert coarse.depletion_years == pytest.approx(fine.depletion_years, abs=0.005)
    coarse, fine = (equivalent_wealth(grid, 100.0, 5.0, 60.0, 4.0) for grid in grids)
    assert coarse == pytest.approx(fine, abs=1e-5)
