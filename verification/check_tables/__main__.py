"""Run as `python -I -S path/to/check_tables FOLDER`."""

import sys
from importlib import import_module
from pathlib import Path

if __name__ == "__main__":
    # Python runs a folder as a script. Relative imports, and the workers, need it as a package.
    package = Path(__file__).resolve().parent
    sys.path.append(str(package.parent))
    command = import_module(f"{package.name}.command")
    sys.exit(command.main(sys.argv[1:]))
