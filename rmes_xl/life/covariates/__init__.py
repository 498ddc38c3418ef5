"""Life as a function of a load, a temperature or a group."""
