"""Alpha-beta search on the circuit of a game."""
