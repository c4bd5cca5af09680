#include "runtime/support/atomic_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include <approxgen/error.hpp>

namespace approxgen::detail {
namespace {

namespace fs = std::filesystem;

// A fixed table, because a signal handler may not lock or allocate.
std::array<std::atomic<const char*>, 64> partial_files;

void replace_entry(const char* old_path, const char* new_path) {
  for (auto& entry : partial_files) {
    const char* expected = old_path;
    if (entry.compare_exchange_strong(expected, new_path)) return;
  }
}

extern "C" void remove_partial_files(int signal_number) {
  for (auto& entry : partial_files) {
    if (const char* path = entry.load()) unlink(path);
  }
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

}  // namespace

AtomicFile::AtomicFile(fs::path target) : target_(std::move(target)) {
  // Standard output may be redirected to a file, which must be added to and not replaced.
  if (target_ == "-" || target_ == "/dev/stdout") {
    std::fflush(stdout);
    file_ = fdopen(dup(STDOUT_FILENO), "wb");
    if (file_ == nullptr) fail();
    return;
  }
  std::error_code error;
  const fs::file_status status = fs::status(target_, error);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    file_ = std::fopen(target_.c_str(), "wbe");
    if (file_ == nullptr) fail();
    return;
  }
  if (fs::exists(status) && fs::is_symlink(target_, error)) target_ = fs::canonical(target_);
  static std::atomic<unsigned> serial;
  temporary_ = (target_.parent_path() / fmt::format(".approxgen-{}-{}.partial", getpid(), serial++)).string();
  replace_entry(nullptr, temporary_.c_str());
  file_ = std::fopen(temporary_.c_str(), "wbe");
  if (file_ == nullptr) {
    replace_entry(temporary_.c_str(), nullptr);
    fail();
  }
  if (fs::exists(status)) fs::permissions(temporary_, status.permissions(), error);
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_entry(temporary_.c_str(), nullptr);
}

void AtomicFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void AtomicFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
}

void AtomicFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(fmt::format("{}: cannot write: {}", target_.string(), cause));
}

void write_file_atomically(const fs::path& target, std::string_view contents) {
  AtomicFile file(target);
  file.write(contents);
  file.commit();
}

void remove_partial_files_on_signal() {
  for (const int signal_number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that the parent ignores, as under nohup, stays ignored.
    if (std::signal(signal_number, remove_partial_files) == SIG_IGN) std::signal(signal_number, SIG_IGN);
  }
}

}  // namespace approxgen::detail
