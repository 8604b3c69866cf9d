"""Estimators of the simpler models that SIGMAR is compared with."""
