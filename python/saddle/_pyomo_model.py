"""A Pyomo model as arrays, for both of Pyomo's interfaces."""

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn
from scipy import sparse

from saddle import __version__
from saddle._model import Model
from saddle._rows import Rows, above, below

VERSION = tuple(int(part) for part in __version__.split(".")[:3])

# These settings are for branching, and cannot matter.
GAPS = {"rel_gap", "abs_gap"}

# Active components of any other type, such as disjunctions, would be dropped without a word.
_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}


class Translation:
    """A Pyomo model as arrays."""

    def __init__(self, block: pyo.Block, *, relax: bool) -> None:
        others = block.collect_ctypes(active=True) - _UNDERSTOOD - ({pyo.SOSConstraint} if relax else set())
        if names := sorted(kind.__name__ for kind in others if issubclass(kind, ActiveComponent)):
            raise ValueError(f"saddle cannot solve a model with an active {names[0]}")
        objectives = list(block.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(f"the model has {len(objectives)} active objectives, want one")
        self.objectives = len(objectives)
        self.columns = ComponentMap()
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        rows = Rows()
        for constraint in self.constraints:
            body = generate_standard_repn(constraint.body, quadratic=False)
            if not body.is_linear():
                raise ValueError(f"constraint {constraint.name} is not linear")
            terms = zip(map(self._column, body.linear_vars), body.linear_coefs, strict=True)
            rows.add(terms, below(constraint.lb) - body.constant, above(constraint.ub) - body.constant)

        objective = generate_standard_repn(objectives[0].expr if objectives else 0)
        if objective.nonlinear_expr is not None:
            raise ValueError(f"objective {objectives[0].name} is neither linear nor quadratic")
        costed = [self._column(variable) for variable in objective.linear_vars]
        pairs = np.array([[self._column(a), self._column(b)] for a, b in objective.quadratic_vars], int).reshape(-1, 2)
        # A variable whose coefficients are all 0 for now has no terms, and still needs a value.
        for expression in (*(c.body for c in self.constraints), *(o.expr for o in objectives)):
            for variable in identify_variables(expression, include_fixed=False):
                self._column(variable)
        n = len(self.columns)
        half = sparse.coo_array((np.array(objective.quadratic_coefs, float), tuple(pairs.T)), (n, n))
        for variable in self.columns:
            if not (relax or variable.is_continuous()):
                raise ValueError(f"{variable.name} is an integer variable; the option relax drops integrality")
        self.model = Model(
            np.bincount(np.array(costed, int), np.array(objective.linear_coefs, float), n),
            rows.matrix(n),
            rows.lower,
            rows.upper,
            [below(variable.lb) for variable in self.columns],
            [above(variable.ub) for variable in self.columns],
            Q=half + half.T if half.nnz else None,
            constant=objective.constant,
            maximize=bool(objectives) and objectives[0].sense == pyo.maximize,
        )

    def _column(self, variable: pyo.Var) -> int:
        return int(self.columns.setdefault(variable, len(self.columns)))
