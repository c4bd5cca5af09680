# The command line, shared by `approxgen` and by every generated program. It links no LLVM.
add_library(approxgen_driver STATIC
  commands/catalog.cpp
  commands/command.cpp
  commands/console.cpp
  commands/json.cpp
  commands/list.cpp
  commands/shared_options.cpp
  driver/parse.cpp)
target_sources(approxgen_driver PRIVATE
  # The `graph` commands.
)
target_sources(approxgen_driver PRIVATE
  # Prediction.
)
approxgen_own_target(approxgen_driver)
target_link_libraries(approxgen_driver
  PUBLIC approxgen_runtime $<TARGET_NAME_IF_EXISTS:approxgen_predictor>
  PRIVATE fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json)
# No time is spent here at run time, and optimising it would triple the time to compile it.
target_compile_options(approxgen_driver PRIVATE -O0)

if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/compiler/CMakeLists.txt")
  add_subdirectory(compiler)
endif()
