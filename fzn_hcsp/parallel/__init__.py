"""`-p N`: different searches of one problem, in processes that tell each other what they find."""
