"""`python -m mse_cli` is `mse`."""

from .cli.main import main

if __name__ == "__main__":
    main()
