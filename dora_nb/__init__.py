"""Which columns of my table determine this one, and is that real or chance?"""

from dora_nb._errors import DoraError, DoraWarning

__all__ = ["DoraError", "DoraWarning"]
