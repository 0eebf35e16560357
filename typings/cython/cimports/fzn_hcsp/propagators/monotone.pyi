from fzn_hcsp.propagators.monotone import capped_product as capped_product
from fzn_hcsp.propagators.monotone import post_power as post_power
from fzn_hcsp.propagators.monotone import post_product as post_product
