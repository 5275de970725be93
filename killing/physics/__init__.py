"""From Killing tensors to physics: conserved quantities, symmetry algebras and orbits."""
