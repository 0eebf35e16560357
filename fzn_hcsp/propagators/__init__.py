"""Private. One constraint family a module, each with its explanations."""
