"""A derivation as data, the builder that methods write it with, and the verifier of its lines."""
