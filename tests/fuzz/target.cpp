// libFuzzer's entry point. docs/formats.md says how to run it.
#include <cstdint>

#include "tests/fuzz/try_input.hpp"

#ifndef APPROXGEN_FUZZED_PARSER
#define APPROXGEN_FUZZED_PARSER "detect"
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  approxgen::test::try_input(APPROXGEN_FUZZED_PARSER, {reinterpret_cast<const char*>(data), size});
  return 0;
}
