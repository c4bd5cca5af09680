# Two sources of one name, settings that arrive after the call and through a linked target, and programs that
# reach an executable only through another static library.
cmake_minimum_required(VERSION 3.25)
project(programs CXX)

find_package(approxgen REQUIRED)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE "include dir")
target_compile_definitions(settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:WORDS=\"two words\">")

approxgen_add_variants(variants SOURCES a/constant.cpp b/constant.cpp NO_CALIBRATION)
target_link_libraries(variants PRIVATE settings)
set_target_properties(variants PROPERTIES CXX_STANDARD 23)

add_library(between STATIC between.cpp)
target_link_libraries(between PRIVATE variants)

add_executable(both between.cpp)
target_link_libraries(both PRIVATE between approxgen::driver)
