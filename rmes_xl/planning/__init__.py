"""From plain records to a plan: lives, fit, decision and wording, each a step with a frozen result."""
