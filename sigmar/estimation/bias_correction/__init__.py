"""The paper's bias-corrected alternating least squares."""
