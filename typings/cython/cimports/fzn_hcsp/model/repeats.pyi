from fzn_hcsp.model.repeats import first_of_their_kind as first_of_their_kind
