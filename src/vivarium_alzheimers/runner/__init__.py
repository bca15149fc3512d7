"""Jobs, and where they run: here, on Dask or on Slurm."""
