"""The mathematics of Concord, on NumPy and SciPy alone.

The names in `__all__` are the public library. The modules behind them may change.
"""

from hra_core.ahp import AhpOptions, AhpResult, analyze_pairs
from hra_core.calibration import CalibrationResult, score_experts
from hra_core.comparisons import Comparisons, analyze_comparisons
from hra_core.diagnosis import Diagnosis, Evidence, diagnose
from hra_core.errors import InputError
from hra_core.firmness import WeightsFirmness, marks_firmness, pairs_firmness
from hra_core.fuzzy import Evaluation, FactorTree, evaluate_grades
from hra_core.grading import GradeScale
from hra_core.heart import HeartTable, HeartWorksheet, pool_heart
from hra_core.index import CRITERIA, IndexResult, Operator, complex_index
from hra_core.linear import LinearScores, apply_model
from hra_core.marks import MarksOptions, MarksResult, analyze_marks
from hra_core.mission import Level, Mission, Phase, Psf
from hra_core.network import Reliability, solve_mission
from hra_core.raters import RaterComparison, compare_raters
from hra_core.spar_h import SparHTable, SparHWorksheet, pool_spar_h
from hra_core.tasks import TaskPool, joint_probability, pool_estimates
from hra_core.triangles import SEVEN_GRADES, PooledVotes, pool_votes

__version__ = "0.1.0"

__all__ = [
    "CRITERIA",
    "SEVEN_GRADES",
    "AhpOptions",
    "AhpResult",
    "CalibrationResult",
    "Comparisons",
    "Diagnosis",
    "Evaluation",
    "Evidence",
    "FactorTree",
    "GradeScale",
    "HeartTable",
    "HeartWorksheet",
    "IndexResult",
    "InputError",
    "Level",
    "LinearScores",
    "MarksOptions",
    "MarksResult",
    "Mission",
    "Operator",
    "Phase",
    "PooledVotes",
    "Psf",
    "RaterComparison",
    "Reliability",
    "SparHTable",
    "SparHWorksheet",
    "TaskPool",
    "WeightsFirmness",
    "analyze_comparisons",
    "analyze_marks",
    "analyze_pairs",
    "apply_model",
    "compare_raters",
    "complex_index",
    "diagnose",
    "evaluate_grades",
    "joint_probability",
    "marks_firmness",
    "pairs_firmness",
    "pool_estimates",
    "pool_heart",
    "pool_spar_h",
    "pool_votes",
    "score_experts",
    "solve_mission",
]
