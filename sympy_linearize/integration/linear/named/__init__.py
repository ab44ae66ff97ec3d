"""Linear equations that a change of variable takes to the equation of a special function."""
