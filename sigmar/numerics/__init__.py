"""Numerical solvers, which know nothing of the model."""
