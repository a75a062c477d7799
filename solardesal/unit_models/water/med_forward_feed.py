"""Multi-effect distillation with forward feed."""

from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError

from solardesal.unit_models.water.med_parallel_feed import MEDParallelFeedData

MEDForwardFeed: Any  # defined by the decorator


@declare_process_block_class("MEDForwardFeed")
class MEDForwardFeedData(MEDParallelFeedData):
    """All the feed passes every preheater and enters the first effect. Each effect's brine is sprayed over the next.

    The equations, the options and what to fix are those of `MEDParallelFeed`, with

        F[1] = flow_feed_total        F[i] = 0 for i > 1

    The hottest effect therefore holds the least salty brine, and every bundle is wetted by the whole flow.

    >>> MEDForwardFeedData.is_forward_feed
    True
    """

    is_forward_feed = True

    def _build_feed_split(self) -> None:
        if self.config.feed_split != "equal_salinity":
            raise ConfigurationError(f"{self.name} sends all its feed to the first effect. Leave out feed_split.")
        for effect in self.later_effects:
            self.flow_sprayed[effect].fix(0.0)
