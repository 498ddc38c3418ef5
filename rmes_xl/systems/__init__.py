"""Several parts together: series, bundles and block diagrams."""
