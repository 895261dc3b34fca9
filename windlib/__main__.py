"""``python -m windlib``."""

from windlib.cli import main

raise SystemExit(main())
