cmake_minimum_required(VERSION 3.25)
project(approxgen VERSION 0.1.0 DESCRIPTION "Approximate variants of C++ vertex programs" LANGUAGES C CXX)

option(APPROXGEN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(APPROXGEN_WERROR "Treat warnings in approxgen's own code as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/OwnTargets.cmake)

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)

# A folder joins the build once it has a CMakeLists.txt.
foreach(folder runtime predictor rewriters tooling udfs benchmarks)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()

if(APPROXGEN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
