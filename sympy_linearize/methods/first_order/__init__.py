"""The first-order equations at which a reduction ends."""
