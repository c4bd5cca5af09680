cmake_minimum_required(VERSION 3.25)
project(accuracy_gate CXX)
enable_testing()

find_package(approxgen REQUIRED)
approxgen_add_executable(reach SOURCES reach.cpp)

# The variant that production runs. `ctest` fails if a change to reach.cpp takes it past the budget, and
# `cmake --build . --target reach_gate` prints the table and writes reach_gate.html.
set(REACH_VARIANT sample:rate=4 CACHE STRING "The variant to check")
approxgen_add_benchmark(reach_gate PROGRAM reach GRAPH gen:social:vertices=5000
  VARIANT ${REACH_VARIANT} MAX_ERROR 2% ARGS --time-budget 1s)
