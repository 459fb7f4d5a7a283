"""Work that takes many runs: checks, sweeps and optimisation."""
