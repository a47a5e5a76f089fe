"""A survey with cheap sensors: its plan, its test of the model, and the correction."""
