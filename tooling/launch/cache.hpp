// Programs built from source files, kept between runs.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <string_view>

#include "tooling/launch/process.hpp"

namespace approxgen::cli {

/// One program, locked against other processes until this object ends or the process is replaced.
///
/// The key names how it is built. What it is built from is known only afterwards, so the entry lists those
/// files, each with a hash of its content.
class CacheEntry {
 public:
  CacheEntry(const std::filesystem::path& cache, const Words& key);
  CacheEntry(const CacheEntry&) = delete;
  CacheEntry& operator=(const CacheEntry&) = delete;
  ~CacheEntry();

  std::filesystem::path program() const { return folder_ / "program"; }
  /// The program is there, and none of its inputs has changed.
  bool current() const;

  /// Empties the entry, and returns a new folder in it to build in.
  std::filesystem::path begin_build();
  /// Takes the built program in. If an input changed during the build, it serves this run only.
  void finish_build(const std::filesystem::path& built, const Words& inputs);

 private:
  std::filesystem::path folder_;
  int lock_ = -1;
  std::chrono::nanoseconds build_start_{};
};

std::filesystem::path default_cache_folder();
/// Removes the entries that nobody has used for 30 days.
void prune_cache(const std::filesystem::path& cache);

/// Stands for the content of a large file, such as a compiler, that is replaced and never edited.
std::string file_identity(const std::filesystem::path& path);
/// The prerequisites in a Make-style depfile with one rule.
Words read_depfile(std::string_view text);

}  // namespace approxgen::cli
