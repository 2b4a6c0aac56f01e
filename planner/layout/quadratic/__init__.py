"""The quadratic assignment problem on plain matrices, which several layouts come down to."""
