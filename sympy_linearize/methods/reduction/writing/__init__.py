"""From the curves of a reduction to solutions that read well."""
