"""The claims, their verdicts and the scoreboard. Notebooks reach them through ``windlib.book``."""
