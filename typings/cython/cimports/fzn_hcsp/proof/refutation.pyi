from fzn_hcsp.proof.refutation import judge as judge
