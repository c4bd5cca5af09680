// Output that appears whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace approxgen::detail {

/// Writes to a temporary file beside the target, and renames it on commit(). A target that is a device or
/// a pipe, or "-" for standard output, is written directly. Failures throw approxgen::Error.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path target_;
  std::string temporary_;
  std::FILE* file_ = nullptr;
};

void write_file_atomically(const std::filesystem::path& target, std::string_view contents);

/// Makes SIGINT, SIGTERM and SIGHUP remove uncommitted files before they end the process. For main() only.
void remove_partial_files_on_signal();

}  // namespace approxgen::detail
