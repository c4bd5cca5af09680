# Runs at build time: turns a target's settings into flags for the parser, and calls approxgen-compiler.
#   cmake -DCOMPILER=<approxgen-compiler> -DSETTINGS=<file from _approxgen_write_settings> -P approxgenRun.cmake
cmake_minimum_required(VERSION 3.25)
include("${SETTINGS}")

# As CMake chooses it: the target's standard or the compiler's default, raised by any cxx_std_ feature.
function(standard_flag result)
  set(standard "${CXX_STANDARD}")
  if(NOT standard)
    set(standard "${DEFAULT_STANDARD}")
  endif()
  list(FILTER COMPILE_FEATURES INCLUDE REGEX "^cxx_std_")
  list(TRANSFORM COMPILE_FEATURES REPLACE "^cxx_std_" "")
  set(standards ${standard} ${COMPILE_FEATURES} ${LEAST_STANDARD})
  list(REMOVE_ITEM standards 98)
  list(SORT standards)
  list(GET standards -1 standard)
  if(CXX_EXTENSIONS OR CXX_EXTENSIONS STREQUAL "")
    set(${result} -std=gnu++${standard} PARENT_SCOPE)
  else()
    set(${result} -std=c++${standard} PARENT_SCOPE)
  endif()
endfunction()

# approxgen-compiler keeps those that change how a file is read, and passes over the rest.
function(other_options result)
  separate_arguments(words UNIX_COMMAND "${FLAGS}")
  foreach(option IN LISTS COMPILE_OPTIONS)
    if(option MATCHES "^SHELL:(.*)")
      separate_arguments(option UNIX_COMMAND "${CMAKE_MATCH_1}")
    endif()
    list(APPEND words ${option})
  endforeach()
  set(${result} "${words}" PARENT_SCOPE)
endfunction()

standard_flag(standard)
other_options(options)
list(REMOVE_ITEM COMPILE_DEFINITIONS "")
list(TRANSFORM COMPILE_DEFINITIONS PREPEND -D)
# Naming one of the compiler's own folders would break the standard library's #include_next.
list(REMOVE_ITEM INCLUDE_DIRECTORIES "" ${IMPLICIT_INCLUDES})
list(REMOVE_DUPLICATES INCLUDE_DIRECTORIES)
list(TRANSFORM INCLUDE_DIRECTORIES PREPEND -I)

execute_process(
  COMMAND "${COMPILER}" ${WORDS} --quiet --depfile "${OUTPUT}.d"
    -- ${standard} ${INCLUDE_DIRECTORIES} ${COMPILE_DEFINITIONS} ${options}
  RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "approxgen failed on ${ORIGINAL}")
endif()

# The compiler leaves an unchanged output alone. Ninja notices; Make would run this rule on every build.
if(NOT GENERATOR MATCHES "^Ninja")
  file(TOUCH_NOCREATE "${OUTPUT}")
endif()
