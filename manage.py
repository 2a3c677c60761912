#!/usr/bin/env python
from vomes.cli import main

if __name__ == "__main__":
    main()
