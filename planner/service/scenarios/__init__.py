"""What if: named changes to a plant, and sweeps over a row of values."""
