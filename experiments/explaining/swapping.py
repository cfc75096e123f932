"""Puts stand-ins into a user's code for the length of one call, and takes them out again.

The user's code is all that can be reached from the function, apart from installed libraries. It
may hold NumPy's functions in globals, closures, default arguments, partials, attributes and small
containers, or import them as it runs.
"""

import builtins
import opcode
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from types import CellType, FrameType, FunctionType, MethodType, ModuleType

from ..problems.precision import Number
from .stand_ins import StandIn, original_of, stand_in_for
from .traced import RUNNING
from .traced_arrays import USER_NAMESPACES

_MAX_CONTAINER = 1000  # a longer list or dict is taken to hold data, and is not searched
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))

# Two traced calls may share a module, and the first to end would take the other's stand-ins away.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def stand_ins_in_place(function: Callable[..., object]) -> Iterator[None]:
    """Give the function, and the user's code that it can reach, stand-ins until the block ends."""
    with _ONE_AT_A_TIME, ExitStack() as undoing:
        swapper = _Swapper(undoing, home=_package_of(function))
        swapper.search(function)
        swapper.watch_imports()
        yield


class _Swapper:
    """Searches the user's objects, swaps what they hold, and notes how to undo each swap."""

    def __init__(self, undoing: ExitStack, home: str) -> None:
        self._undoing = undoing
        self._home = home  # the function's own package is the user's, even if it is installed
        self._seen: dict[int, object] = {}  # by id; the reference keeps that id from being reused
        self._waiting: list[object] = []

    def search(self, start: object) -> None:
        """Swap in everything that can be reached from `start`."""
        self._waiting.append(start)
        while self._waiting:
            thing = self._waiting.pop()
            if self._is_new(thing):
                self._visit(thing)

    def watch_imports(self) -> None:
        """Make an import inside one of the user's functions give stand-ins too."""
        plain_import = builtins.__import__

        def traced_import(*arguments: Number, **options: Number) -> Number:
            importer = sys._getframe(1)
            if RUNNING.get() is None:
                return plain_import(*arguments, **options)

            # A module that is loaded now outlives the call, so it must be built from the originals.
            token = RUNNING.set(None)
            try:
                module = plain_import(*arguments, **options)
            finally:
                RUNNING.reset(token)

            # Compiled code imports through this function too, on behalf of the user's frame.
            if id(importer.f_globals) not in USER_NAMESPACES or not _is_importing(importer):
                return module
            self.search(module)
            # `import package.helper` returns the package, which may have been searched before.
            imported_name = arguments[0]
            self.search(sys.modules.get(imported_name))
            return stand_in_for(module)

        self._undoing.callback(setattr, builtins, "__import__", plain_import)
        builtins.__import__ = traced_import

    def _is_new(self, thing: object) -> bool:
        if id(thing) in self._seen:
            return False
        self._seen[id(thing)] = thing
        return True

    def _visit(self, thing: Number) -> None:
        if type(thing) is StandIn:
            return

        if isinstance(thing, FunctionType):
            self._visit_function(thing)
        elif isinstance(thing, ModuleType):
            self._visit_globals(vars(thing))
        elif isinstance(thing, partial):
            self._visit_partial(thing)
        elif isinstance(thing, MethodType):
            self._waiting += [thing.__func__, thing.__self__]
        elif isinstance(thing, staticmethod | classmethod):
            self._waiting.append(thing.__func__)
        elif isinstance(thing, property):
            self._waiting += [thing.fget, thing.fset]
        elif isinstance(thing, type):
            self._visit_class(thing)
        elif type(thing) in (dict, list, tuple):
            self._visit_container(thing)
        else:
            self._visit_instance(thing)

    def _visit_globals(self, namespace: dict[str, Number]) -> None:
        if not self._is_users(namespace) or id(namespace) in USER_NAMESPACES:
            return
        self._seen[id(namespace)] = namespace
        USER_NAMESPACES.add(id(namespace))
        self._undoing.callback(USER_NAMESPACES.discard, id(namespace))

        # The built-in `float` is made a global, so that it is swapped in this module alone.
        if "float" not in namespace:
            self._undoing.callback(namespace.pop, "float", None)
            namespace["float"] = float
        self._swap_entries(namespace)

    def _visit_function(self, function: FunctionType) -> None:
        cells = [cell for cell in function.__closure__ or () if _is_filled(cell)]
        if not self._is_users(function.__globals__):
            # A library's decorator may hold one of the user's functions.
            held = [*(cell.cell_contents for cell in cells), *vars(function).values()]
            self._waiting += [thing for thing in held if isinstance(thing, FunctionType)]
            return

        self._visit_globals(function.__globals__)
        self._waiting += [function.__kwdefaults__, vars(function)]
        for cell in cells:
            self._swap_attribute(cell, "cell_contents")
        if function.__defaults__:
            self._undoing.callback(setattr, function, "__defaults__", function.__defaults__)
            function.__defaults__ = tuple(self._swapped(thing) for thing in function.__defaults__)

    def _visit_partial(self, bound: Number) -> None:
        # The attributes of a partial are read-only, but its state for pickling can be set.
        state = (bound.func, bound.args, bound.keywords, vars(bound))
        self._undoing.callback(bound.__setstate__, state)
        arguments = tuple(self._swapped(argument) for argument in bound.args)
        keywords = {name: self._swapped(option) for name, option in bound.keywords.items()}
        bound.__setstate__((self._swapped(bound.func), arguments, keywords, vars(bound)))

    def _visit_class(self, kind: type) -> None:
        if not self._is_users_class(kind):
            return
        self._waiting += kind.__bases__
        for name, member in list(vars(kind).items()):
            if isinstance(member, staticmethod):
                self._swap_static_method(kind, name, member)
            elif stand_in_for(member) is member:
                self._waiting.append(member)
            else:
                self._swap_attribute(kind, name)

    def _swap_static_method(self, kind: type, name: str, method: Number) -> None:
        stand_in = self._swapped(method.__func__)
        if stand_in is not method.__func__:
            self._undoing.callback(setattr, kind, name, method)
            setattr(kind, name, stand_in)

    def _visit_instance(self, instance: object) -> None:
        attributes = None
        if _has_own_dict(instance):
            attributes = getattr(instance, "__dict__", None)

        if self._is_users_class(type(instance)):
            self._waiting += [type(instance), attributes]
        elif callable(instance) and isinstance(attributes, dict):
            # Wrappers such as those of `functools.cache` and `np.vectorize` hold a function.
            self._waiting += [attributes.get("__wrapped__"), attributes.get("pyfunc")]

    def _visit_container(self, container: Number) -> None:
        if len(container) > _MAX_CONTAINER:
            return
        if isinstance(container, tuple):
            self._waiting += container
        else:
            self._swap_entries(container)

    def _swap_entries(self, container: Number) -> None:
        """Swap in a dict or a list. The undoing keeps whatever the call has stored there."""
        self._undoing.callback(_restore_entries, container)
        for key, thing in _entries_of(container):
            # Entries such as `__builtins__` and `__annotations__` belong to the interpreter.
            if isinstance(key, str) and key.startswith("__"):
                continue
            stand_in = self._swapped(thing)
            if stand_in is not thing:
                container[key] = stand_in

    def _swap_attribute(self, owner: object, name: str) -> None:
        thing = getattr(owner, name)
        stand_in = self._swapped(thing)
        self._undoing.callback(_restore_attribute, owner, name)
        if stand_in is not thing:
            setattr(owner, name, stand_in)

    def _swapped(self, thing: object) -> Number:
        """The thing's stand-in. A thing that needs none is returned, and searched later."""
        swapped = stand_in_for(thing)
        self._waiting.append(swapped)
        return swapped

    def _is_users_class(self, kind: type) -> bool:
        module = sys.modules.get(kind.__module__)
        # A module that was loaded from a path may be missing from `sys.modules`.
        return module is None or self._is_users(vars(module))

    def _is_users(self, namespace: dict[str, Number]) -> bool:
        """Whether these are the globals of one of the user's modules."""
        name = str(namespace.get("__name__"))
        package = name.partition(".")[0]
        if package in ("interp", "mpmath", "numpy", "scipy"):
            return False
        if package == self._home and package not in sys.stdlib_module_names:
            return True

        file = namespace.get("__file__")
        if not isinstance(file, str):
            return package not in sys.stdlib_module_names
        is_installed = "site-packages" in file or "dist-packages" in file
        return not (is_installed or Path(file).is_relative_to(_STANDARD_LIBRARY))


def _package_of(function: object) -> str:
    while isinstance(function, partial):
        function = function.func
    return str(getattr(function, "__module__", "")).partition(".")[0]


def _is_importing(frame: FrameType) -> bool:
    """Whether a frame is running an `import` statement."""
    return frame.f_code.co_code[frame.f_lasti] == opcode.opmap["IMPORT_NAME"]


def _has_own_dict(instance: object) -> bool:
    """Whether an object has a `__dict__`. Asking the object itself might run its `__getattr__`."""
    return type(instance).__dictoffset__ != 0


def _is_filled(cell: CellType) -> bool:
    try:
        _ = cell.cell_contents
    except ValueError:
        return False
    return True


def _entries_of(container: Number) -> list[tuple[object, object]]:
    if isinstance(container, dict):
        return list(container.items())
    return list(enumerate(container))


def _restore_entries(container: Number) -> None:
    for key, thing in _entries_of(container):
        if type(thing) is StandIn:
            container[key] = original_of(thing)


def _restore_attribute(owner: object, name: str) -> None:
    if isinstance(owner, CellType) and not _is_filled(owner):
        return
    thing = getattr(owner, name, None)
    if type(thing) is StandIn:
        setattr(owner, name, original_of(thing))
