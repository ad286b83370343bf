"""Run experiments on neural circuits, and get their tables as DataFrames.

result = linger.run("lim2013/fig2", set={"J_EE": [140, 150]})
result["rates"]
"""

from linger._errors import InputError, RunError
from linger._result import Result, load
from linger._run import run

__all__ = ["InputError", "Result", "RunError", "load", "run"]
