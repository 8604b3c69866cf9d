"""Released names at their released paths, for programs written against a release."""
