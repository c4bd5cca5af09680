set(sources charts.cpp format.cpp markup.cpp page.cpp)
target_sources(approxgen_predictor PRIVATE ${sources})
# A page takes a millisecond to write either way, and optimising would double the time to compile this.
set_source_files_properties(${sources} TARGET_DIRECTORY approxgen_predictor PROPERTIES COMPILE_OPTIONS -O0)
