"""Taylor series modulo a prime: the upper bound on a linear system's solutions, and their closed forms."""
