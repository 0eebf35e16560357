from fzn_hcsp.proof.writing.steps import Steps as Steps
