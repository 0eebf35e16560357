from fzn_hcsp.posting.arithmetic import post_abs as post_abs
from fzn_hcsp.posting.arithmetic import post_div as post_div
from fzn_hcsp.posting.arithmetic import post_larger as post_larger
from fzn_hcsp.posting.arithmetic import post_maximum as post_maximum
from fzn_hcsp.posting.arithmetic import post_mod as post_mod
from fzn_hcsp.posting.arithmetic import post_pow as post_pow
from fzn_hcsp.posting.arithmetic import post_times as post_times
