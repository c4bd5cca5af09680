// Scratch folders and the real graphs, for tests.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace approxgen::test {

inline std::filesystem::path data_path(std::string_view relative) {
  return std::filesystem::path(APPROXGEN_DATA_DIR) / relative;
}

inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

class ScratchFolder {
 public:
  ScratchFolder() {
    std::string pattern = (std::filesystem::temp_directory_path() / "approxgen-test-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
    path_ = pattern;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

  std::filesystem::path write(const std::string& name, std::string_view contents) const {
    std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << contents;
    return file;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace approxgen::test

// Skips where the real graphs are absent, except in CI, which must have them.
#define REQUIRE_SHARED_DATA()                                                      \
  if (!std::filesystem::is_directory(APPROXGEN_DATA_DIR)) {                        \
    if (std::getenv("CI") != nullptr) FAIL() << "CI needs " << APPROXGEN_DATA_DIR; \
    GTEST_SKIP() << APPROXGEN_DATA_DIR << " is absent";                            \
  }                                                                                \
  static_assert(true)
