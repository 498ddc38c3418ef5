"""How the parameters are found: by the likelihood, by a line on probability paper, or by moments."""
