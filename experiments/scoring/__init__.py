"""The methods, and the ERR and RES that each earns on a case."""
