"""The registry of laws. Descriptions, identification, look-up and the site's SQL functions all draw on it."""

from ..law import Law
from .full_pipes import FULL_PIPES, GAS, MOODY_TABLE
from .identities import IDENTITIES
from .open_channels import CHANNELS
from .openings import NOZZLES, WEIRS

#: Of laws that fit a column equally well, the first is taken.
LAWS: tuple[Law, ...] = (*IDENTITIES, *FULL_PIPES, *MOODY_TABLE, *NOZZLES, *WEIRS, *CHANNELS, *GAS)
