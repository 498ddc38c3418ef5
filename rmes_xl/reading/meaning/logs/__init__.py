"""The meaning of a log of dates: its columns' roles, its rows, and the checks on both."""
