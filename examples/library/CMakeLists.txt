cmake_minimum_required(VERSION 3.25)
project(library CXX)

find_package(approxgen REQUIRED)
approxgen_add_variants(heat_variants SOURCES heat.cpp)

add_executable(plate main.cpp)
target_link_libraries(plate PRIVATE heat_variants)

enable_testing()
add_test(NAME plate COMMAND plate)
