"""Which code this is: its version, and a digest that tells any two revisions apart."""

import hashlib
from importlib.util import find_spec
from pathlib import Path

__version__ = "1.0.0"


def _source_digest() -> str:
    """The SHA-256 of the Python source, equal for a clone and a wheel on any system."""
    # In a clone, `verification` lies beside the package and not in it.
    claims = find_spec("fekete_ref.verification")
    folders = {"": Path(__file__).parent}
    if claims is not None and claims.origin is not None:
        folders["verification/"] = Path(claims.origin).parent
    sources = {
        prefix + path.relative_to(folder).as_posix(): path
        for prefix, folder in folders.items()
        for path in folder.rglob("*.py")
    }
    digest = hashlib.sha256(__version__.encode())
    for name, path in sorted(sources.items()):
        # Editors leave hidden copies, and `tables` holds data only.
        if not name.startswith((".", "tables/")) and "/." not in name:
            digest.update(f"\0{name}\0".encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


# Taken at import: a process keeps running its old code after an upgrade on disk.
SOURCE_DIGEST = _source_digest()
