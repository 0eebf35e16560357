from fzn_hcsp.learning.inference import Inference as Inference
