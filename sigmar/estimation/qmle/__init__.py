"""The paper's quasi-maximum likelihood estimator, and its projection."""
