"""Lives that one Weibull does not describe: two populations, competing modes, a defective fraction."""
