"""hcsp-py, a learning constraint solver for MiniZinc.

Only the names in `__all__` are public. Every subpackage is private and may change in any release.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
