def gate() -> None:
    pass
