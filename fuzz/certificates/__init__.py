"""Certificates to try on the checker: honest ones, forged ones, and ones altered at random.

Start with `drafting`, which writes honest ones without the engine. Each of the `lies` and
`breaches` is stopped by exactly one check.
"""
