"""The joint estimator: penalised maximum likelihood over every parameter."""
