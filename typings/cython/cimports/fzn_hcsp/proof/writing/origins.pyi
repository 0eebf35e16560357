from fzn_hcsp.proof.writing.origins import Origins as Origins
