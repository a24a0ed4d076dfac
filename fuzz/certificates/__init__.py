"""Certificates to try on the checker: honest ones, forged ones, and ones altered at random."""
