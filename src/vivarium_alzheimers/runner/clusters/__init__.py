"""Running tasks on Dask workers: here, on a given scheduler, or as Slurm jobs."""
