"""The engines behind `killing.solve`, working on elements of the exact field."""
