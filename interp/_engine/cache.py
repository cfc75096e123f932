"""numba's disk cache, made so that any fault in it costs a recompilation and no more."""

import glob
import hashlib
import os
import pickle
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class _Files:
    """One file per signature. There is no index to damage, or for two processes to race on."""

    def __init__(self, folder: str, stem: str) -> None:
        self._folder, self._stem = Path(folder), stem

    def _path(self, key: Any) -> Path:
        name = hashlib.sha256(repr((key, numba.__version__)).encode()).hexdigest()[:16]
        return self._folder / f"{self._stem}.{name}.nbc"

    def exist(self) -> bool:
        return any(self._folder.glob(f"{glob.escape(self._stem)}.*.nbc"))

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, data = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        # Damaged machine code would crash the process, or give wrong numbers.
        return pickle.loads(data) if hashlib.sha256(data).digest() == checksum else None

    def save(self, key: Any, compiled: Any) -> None:
        path, data = self._path(key), serialize.dumps(compiled)
        draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}.tmp")
        try:
            draft.write_bytes(hashlib.sha256(data).digest() + data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


class Cache(caching.FunctionCache):  # type: ignore[misc]
    """Raises `RuntimeError` if there is no folder that it may write to."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Files(self.cache_path, self._impl.filename_base)

    def is_filled(self) -> bool:
        """Whether the function has been compiled before, for some types."""
        return self._cache_file.exist()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
