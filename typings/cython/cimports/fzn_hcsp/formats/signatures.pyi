from fzn_hcsp.formats.signatures import Signatures as Signatures
