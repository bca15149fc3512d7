"""The mathematics of the model, on arrays. Nothing here imports Vivarium."""
