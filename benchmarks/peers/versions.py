"""Reports the versions of the packages that the peers use."""

import re
from importlib.metadata import version

import exchange

for package in ("numpy", "scipy", "statsmodels", "jax"):
    exchange.write(package, [int(part) for part in re.findall(r"\d+", version(package))[:3]])
