from fzn_hcsp.learning.relax import relax as relax
