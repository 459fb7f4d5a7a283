"""The method of moments: from a job to currents and fields."""
