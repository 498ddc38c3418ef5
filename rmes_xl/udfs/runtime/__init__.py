"""What every formula shares: how it is declared, reads its arguments and shapes its answer."""
