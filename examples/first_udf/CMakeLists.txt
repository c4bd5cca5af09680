cmake_minimum_required(VERSION 3.25)
project(first_udf CXX)

find_package(approxgen REQUIRED)
approxgen_add_executable(popularity SOURCES popularity.cpp)

enable_testing()
add_test(NAME popularity COMMAND popularity run gen:social:vertices=5000 --variant sample:rate=4 --validate)
