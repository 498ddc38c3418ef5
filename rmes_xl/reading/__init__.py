"""What people type and save. One set of rules serves a formula's ranges and a report's file."""
