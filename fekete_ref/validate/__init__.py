"""Check a fitted model, or a library in its own test suite, against certified answers.

>>> from fekete_ref import validate
>>> case = validate.cases(max_n=3)[0]
>>> validate.assert_accurate(case, log_det=-0.55)
Traceback (most recent call last):
AssertionError: fekete-eps1-n3/log_det: 2.0 digits are right, where the inputs allow 15.0 ...
"""

from fekete_ref.validate.audits.models import audit
from fekete_ref.validate.audits.result import Audit
from fekete_ref.validate.case import Case, cases
from fekete_ref.validate.testing import assert_accurate, parametrize

__all__ = ["Audit", "Case", "assert_accurate", "audit", "cases", "parametrize"]
