from fzn_hcsp.proof.writing.roots import Roots as Roots
