"""What each character costs: `priors` and `weights`.

Start with either. Both become `entries`, which `site_keys` matches to the sites of the matrix.
"""
