from fzn_hcsp.learning.steering import Steering as Steering
