from fzn_hcsp.model.shapes import fault_of_shape as fault_of_shape
