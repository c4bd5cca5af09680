find_package(GTest REQUIRED)
include(GoogleTest)

set(APPROXGEN_DATA_DIR "${PROJECT_SOURCE_DIR}/../shared/data" CACHE PATH "Real graphs and validation cases")

# One GoogleTest program; its cases carry the program's name as their CTest label.
function(approxgen_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  approxgen_own_target(${name})
  target_compile_definitions(${name} PRIVATE APPROXGEN_DATA_DIR="${APPROXGEN_DATA_DIR}")
  # Test bodies gain nothing from optimisation, and it is most of their compile time.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST
    PROPERTIES LABELS ${name} TIMEOUT 600 ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory("${folder}")
endforeach()
