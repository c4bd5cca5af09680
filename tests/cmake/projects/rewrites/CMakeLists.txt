# Two functions of one C++11 file, a target from another folder, and a target that keeps the original.
cmake_minimum_required(VERSION 3.25)
project(rewrites CXX)
set(CMAKE_CXX_STANDARD 11)

find_package(approxgen REQUIRED)
set(APPROXGEN_CALIBRATION OFF)
include_directories(lib)
add_compile_definitions("$<$<CONFIG:Debug>:SCALE=2>" "$<$<NOT:$<CONFIG:Debug>>:SCALE=1>")

add_executable(original main.cpp lib/sums.cpp)

add_executable(twice main.cpp)
approxgen_rewrite(TARGET twice SOURCE lib/sums.cpp FUNCTION first_sum VARIANT sample:rate=4)
approxgen_rewrite(TARGET twice SOURCE lib/sums.cpp FUNCTION second_sum VARIANT sample:rate=10 MESSAGES messages)
target_sources(twice PRIVATE lib/sums.cpp)

add_executable(afar main.cpp lib/sums.cpp)
add_subdirectory(rules)
