"""Builds the two extensions. Everything else about the package is in pyproject.toml."""

import os
import sys
from glob import glob

from Cython.Build import cythonize
from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import Extension, setup

ParallelCompile("PYCHUNK_BUILD_JOBS").install()

# Python's own flags make signed overflow wrap, which costs speed and hides it from UBSan.
# A fused multiply-add rounds differently, so results would depend on the processor.
# The sources hold Unicode literals, which MSVC would otherwise read in the system's code page.
flags = (
    ["/utf-8"] if sys.platform == "win32" else ["-O3", "-fno-wrapv", "-ffp-contract=off", "-Wall", "-Wextra"]
)
# These reach our own C++ alone, so that warnings can be errors there and not in generated code.
flags += os.environ.get("PYCHUNK_CXXFLAGS", "").split()

kernels = sorted(set(glob("src/tbl_core/*/*.cpp")) - set(glob("src/tbl_core/bindings/*")))
core = Pybind11Extension(
    "pychunk._core",
    ["src/tbl_core/bindings/module.cpp", *kernels],
    depends=sorted(glob("src/tbl_core/*/*")),
    include_dirs=["src/tbl_core"],
    cxx_std=20,
    extra_compile_args=flags,
    extra_link_args=[flag for flag in flags if flag.startswith("-fsanitize")],
)
edge = Extension("pychunk._edge", ["src/pychunk/_edge.pyx"])

setup(ext_modules=[core, *cythonize([edge], build_dir="build/cython", language_level=3)])
