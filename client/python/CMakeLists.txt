# The compiled part of the Python package, which setup.py puts into it.

# Debian's modules belong to its own interpreter, which may not be the first on the path.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

Python_add_library(hindsight_python MODULE WITH_SOABI
  native/module.cc
  native/reading.cc
  native/smoothing.cc
)
hindsight_configure(hindsight_python)
set_target_properties(hindsight_python PROPERTIES OUTPUT_NAME _native CXX_VISIBILITY_PRESET hidden)
# Nothing here is hot, and pybind11 is slow to compile.
hindsight_optimise_lightly(hindsight_python)
target_link_libraries(hindsight_python PRIVATE
  hindsight_page hindsight_proto hindsight_readers pybind11::headers)
target_link_options(hindsight_python PRIVATE LINKER:--exclude-libs,ALL)
