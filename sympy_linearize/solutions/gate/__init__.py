"""The gate that every answer passes. It evaluates the formula as a user would, and trusts no step that led to it."""
