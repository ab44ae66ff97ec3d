"""Solutions as truncated series, for equations with or without a closed form."""
