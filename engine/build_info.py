"""What compiled the engine, for the record of a run."""

import cython
from cython.cimports.tablebench.engine.compiler import COMPILER_FLAGS, COMPILER_VERSION


def compiler() -> str:
    version: cython.p_const_char = COMPILER_VERSION
    return str(version.decode())


def compiler_flags() -> str:
    flags: cython.p_const_char = COMPILER_FLAGS
    return str(flags.decode())
