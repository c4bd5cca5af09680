// `fuzz_replay PARSER FOLDER` tries the inputs that fuzzing found, with any compiler.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "tests/fuzz/try_input.hpp"

int main(int count, char** arguments) {
  if (count != 3) return 2;
  int graphs = 0;
  int refused = 0;
  try {
    for (const auto& entry : std::filesystem::directory_iterator(arguments[2])) {
      std::fprintf(stderr, "%s\n", entry.path().c_str());
      std::ifstream file(entry.path(), std::ios::binary);
      const std::string bytes(std::istreambuf_iterator<char>(file), {});
      ++(approxgen::test::try_input(arguments[1], bytes) ? graphs : refused);
    }
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
  }
  std::printf("%d graphs, %d refused\n", graphs, refused);
  // Inputs that are all refused, or none, would leave one side of the parser untried.
  return graphs != 0 && refused != 0 ? 0 : 1;
}
