"""`python -m noisescope`."""

# The folder `cli` becomes a subpackage only at installation, which a type checker cannot see.
from .cli import main  # pyright: ignore[reportMissingImports]

raise SystemExit(main())
