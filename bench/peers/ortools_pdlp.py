"""Times OR-Tools' PDLP to 1e-4 on one thread: ortools_pdlp.py MODEL.mps SECONDS.

It prints whether the LP was solved, the seconds, and the objective.
"""

import sys
import time

from ortools.linear_solver.python import model_builder
from ortools.pdlp import solve_log_pb2, solvers_pb2
from ortools.pdlp.python import pdlp


def main(path: str, limit: str) -> None:
    model = model_builder.Model()
    if not model.import_from_mps_file(path):
        print(False, 0, 0)
        return
    program = pdlp.qp_from_mpmodel_proto(model.export_to_proto(), relax_integer_variables=True)
    parameters = solvers_pb2.PrimalDualHybridGradientParams()
    criteria = parameters.termination_criteria
    criteria.simple_optimality_criteria.eps_optimal_absolute = 1e-4
    criteria.simple_optimality_criteria.eps_optimal_relative = 1e-4
    criteria.time_sec_limit = float(limit)
    began = time.perf_counter()
    result = pdlp.primal_dual_hybrid_gradient(program, parameters)
    seconds = time.perf_counter() - began
    objective = program.objective_scaling_factor * (
        program.objective_vector @ result.primal_solution + program.objective_offset
    )
    print(result.solve_log.termination_reason == solve_log_pb2.TERMINATION_REASON_OPTIMAL, seconds, objective)


if __name__ == "__main__":
    main(*sys.argv[1:])
